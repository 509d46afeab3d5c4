"""The lecture's own pictures. Its formulas use the same colours, which are in `look`."""
