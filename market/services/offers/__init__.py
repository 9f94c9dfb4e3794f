"""Check and submit offers of either market, and say what became of them."""
