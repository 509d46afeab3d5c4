"""From a learning system's download to the marks. All but `submissions` needs nbgrader."""
