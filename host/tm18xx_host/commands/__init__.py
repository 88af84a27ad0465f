"""A module for each subcommand: SUMMARY, EXAMPLES, STATUS, `add_arguments` and `run`.

Each imports its heavier parts in `run`, to keep the others quick.
"""
