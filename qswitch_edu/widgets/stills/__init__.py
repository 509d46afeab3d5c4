"""The stepper and the game drawn by matplotlib: for code hosts, saved notebooks and slides.

They draw the same data as the browser does (see `frames.py`), and need no browser.
"""

from .pages import drill_figure, game_figure, memory_moment, stepper_animation, stepper_figure

__all__ = ["drill_figure", "game_figure", "memory_moment", "stepper_animation", "stepper_figure"]
