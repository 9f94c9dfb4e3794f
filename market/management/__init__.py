"""The commands of `offerbook`."""
