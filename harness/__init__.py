"""mixcrush: test random number generators with TestU01."""
