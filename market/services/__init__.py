"""Use cases, one a file: lock, decide, save, notify. The API, admin and commands all call these."""
