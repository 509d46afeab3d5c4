"""The Python of lesson 01 · Swapping."""
