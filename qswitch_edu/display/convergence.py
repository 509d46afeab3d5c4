"""The warning that simulations and optimisers share."""


class ConvergenceWarning(UserWarning):
    """A result is less certain, or less exact, than was asked for."""
