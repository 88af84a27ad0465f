"""Pyright wants a source beside each file of types."""
