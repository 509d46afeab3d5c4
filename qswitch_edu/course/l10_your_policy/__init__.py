"""The Python of lesson 10 · Your policy."""
