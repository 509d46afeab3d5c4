"""The lessons' explanatory drawings: a module for each topic. Each function returns its axes."""
