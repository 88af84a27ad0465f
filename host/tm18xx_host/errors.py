"""The one exception that the command line turns into a plain message."""


class UserError(Exception):
    """Something that the user can put right. The message names the cause and the way out."""
