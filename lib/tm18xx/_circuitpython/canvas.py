"""CircuitPython has no framebuf."""


class Canvas:
    def __init__(self, width: int, height: int, bpp: int) -> None:
        raise TypeError("source must be bytes on CircuitPython: see adafruit_pixel_framebuf")

    def read(self, source: object, colour: "list[int]") -> bytearray:
        raise NotImplementedError  # there is no instance
