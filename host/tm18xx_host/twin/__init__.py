"""The chips as their datasheets describe them, in pure Python.

Nothing here comes from `lib/`: two implementations that agree are the evidence.
"""
