"""Text scrolling over a 16 x 7 matrix of TM1804 pixels, wired in serpentine rows, on GP0."""

import time

from tm18xx import TM1804, Matrix

# Each letter as columns, with the top pixel in bit 0. On MicroPython, framebuf has a full font.
FONT = {
    "T": (1, 31, 1),
    "M": (31, 2, 4, 2, 31),
    "1": (18, 31, 16),
    "8": (31, 21, 31),
    "X": (27, 4, 27),
    " ": (0, 0, 0),
}

strip = TM1804(0, 16 * 7)
rows = min(7, len(strip))
matrix = Matrix(strip, len(strip) // rows, rows)
columns = [column for letter in "TM18XX " for column in FONT[letter] + (0,)]
while True:
    for start in range(len(columns)):
        matrix.fill(0x000010)
        for x in range(matrix.width):
            column = columns[(start + x) % len(columns)]
            for y in range(1, rows):
                if (column >> (y - 1)) & 1:
                    matrix[x, y] = 0xFF8000
        matrix.show()
        time.sleep(0.08)
