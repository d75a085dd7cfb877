"""The families that join s bits of each word into one string of bits."""
