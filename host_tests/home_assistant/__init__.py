"""A lamp as a light in Home Assistant: its messages, and a real broker on 127.0.0.1."""
