"""Tell participants and operators what has happened, and what is due."""
