"""`tm18xx identify`: scenes that a board plays, and what the answers about them show."""
