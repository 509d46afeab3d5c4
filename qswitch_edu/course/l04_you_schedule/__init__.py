"""The Python of lesson 04 · You schedule."""
