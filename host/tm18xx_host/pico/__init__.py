"""Two Picos without hardware: one runs board code on CPython, the other runs real firmware."""
