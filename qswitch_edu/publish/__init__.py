"""Handing the course out: as notebooks in three editions, or as static pages."""
