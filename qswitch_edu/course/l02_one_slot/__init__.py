"""The Python of lesson 02 · One slot."""
