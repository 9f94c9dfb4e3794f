"""Look after an installation: create, upgrade, back up, move and verify it."""
