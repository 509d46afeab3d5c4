"""From the teacher's notebook to the handout, and from a learning system's download to the marks.

All but `submissions` needs nbgrader.
"""
