"""Edit either market's registry, by hand or from a file."""
