"""What looks wrong in the data. A finding is a reason to look at the source, never a correction."""
