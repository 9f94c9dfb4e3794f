"""Two designs to measure against, served by the same server from the same database."""
