"""The .pio sources by themselves."""
