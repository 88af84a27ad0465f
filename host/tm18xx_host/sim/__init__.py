"""`tm18xx sim` and the pytest fixture: run a script, and watch its pins with the twin."""
