"""The board package by its public names: on the virtual Pico, and on real firmware if named."""
