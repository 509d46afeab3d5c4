"""Showing results as text: tables, phrases, colours and progress."""
