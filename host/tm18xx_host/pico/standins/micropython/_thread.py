def get_ident() -> int:
    """The first core's. No thread can be started here."""
    return 1
