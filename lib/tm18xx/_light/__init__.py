"""The shaping of light, between pixels and frames. It loads when a strip first has work for it."""
