"""What happened in each slot of a run, register by register and in words. No matplotlib."""
