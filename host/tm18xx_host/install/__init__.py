"""`tm18xx install`: putting the board package in the place of whatever copy a board has."""
