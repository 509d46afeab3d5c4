"""Checking the simulators that learners write, in lessons 02, 11 and 12."""
