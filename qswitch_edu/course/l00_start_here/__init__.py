"""The Python of lesson 00 · Start here."""
