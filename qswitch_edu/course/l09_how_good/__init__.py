"""The Python of lesson 09 · How good."""
