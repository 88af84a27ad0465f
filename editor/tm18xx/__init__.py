"""On a PC, this package holds only the types of the board's, for editors and type checkers."""

raise ImportError("tm18xx runs on a board; on a PC, use `tm18xx sim`")
