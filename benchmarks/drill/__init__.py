"""The fault drill: break a market under load, and compare what was said with what is stored."""
