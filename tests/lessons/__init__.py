"""For each lesson, the statements in its prose that no cell beside them prints."""
