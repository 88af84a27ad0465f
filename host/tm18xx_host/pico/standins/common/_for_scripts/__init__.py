"""What a user's script gets in the place of modules for which the driver gets the host's.

The firmware tier holds the driver to a board's rules, so it can have the host's speed.
"""
