"""Real boards: finding one among this machine's ports and drives, and talking to it."""
