"""Greece: chapters 11 and 12 of IPTO's Balancing Market Rulebook."""
