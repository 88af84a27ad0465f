"""Edges recorded from real firmware, and the tests that hold the twin and the driver to them."""
