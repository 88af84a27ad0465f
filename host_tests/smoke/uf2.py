"""What a UF2 file holds, and what kind of board it makes."""

import re
import struct
import sys
from dataclasses import dataclass
from pathlib import Path

_MAGIC = b"UF2\nWQ]\x9e"
_FLASH = 0x1000_0000
_CHIPS = {0xE48BFF56: "rp2040", 0xE48BFF59: "rp2350", 0xE48BFF5A: "rp2350-riscv"}


@dataclass(frozen=True)
class Image:
    path: Path
    flash: bytes
    traits: frozenset[str]  # its chip, its runtime, "rp2350b" for 48 GPIOs, "pico_w" for a radio

    @property
    def has_viper_bug(self):
        """MicroPython 1.26 and 1.27 miscompile some viper, which shows only if they compile it."""
        return re.search(rb"MicroPython v1\.2[67]\.", self.flash) is not None

    @property
    def refusal(self):
        """Why neither emulator runs it, or None."""
        if "rp2040" in self.traits or self.traits >= {"rp2350", "micropython"}:
            return None
        return f"{self.path.name}: of the RP2350's images, only MicroPython for Arm is emulated"


def read_image(path):
    data, flash, traits = path.read_bytes(), bytearray(), set()
    for at in range(0, len(data) - 511, 512):
        magic, _, address, size, _, _, family = struct.unpack_from("<8s6I", data, at)
        # An official RP2350 image starts with a block of another family, for erratum E10.
        if magic == _MAGIC and family in _CHIPS:
            traits.add(_CHIPS[family])
            start = address - _FLASH
            flash += b"\xff" * (start - len(flash))
            flash[start : start + size] = data[at + 32 : at + 32 + size]
    if b"Adafruit CircuitPython" in flash:
        traits.add("circuitpython")
    elif b"MicroPython" in flash:
        traits.add("micropython")
    else:
        raise ValueError(f"{path} is not MicroPython or CircuitPython for an RP2040 or RP2350")
    if b"GPIO47" in flash:
        traits.add("rp2350b")
    if "rp2040" in traits and b"mcast_list" in flash:
        traits.add("pico_w")
    return Image(path, bytes(flash), frozenset(traits))


def read_folder(folder):
    return [read_image(path) for path in sorted(Path(folder).glob("*.uf2"))]


if __name__ == "__main__":  # tells the Makefile what a folder's images need
    runnable = [image for image in read_folder(sys.argv[1]) if not image.refusal]
    print(*{trait for image in runnable for trait in image.traits})
