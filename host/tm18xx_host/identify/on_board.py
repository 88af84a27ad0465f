"""The board's half of `tm18xx identify`. It is sent over as text, and runs on either firmware."""

import gc
import sys
import time

import tm18xx
from tm18xx._transport import live

_RESET_SECONDS = 0.002  # enough for any chip


def _hold(pin: object, level: int, seconds: float) -> None:
    if sys.implementation.name == "micropython":
        import machine

        machine.Pin(pin, machine.Pin.OUT, value=level)
        time.sleep(seconds)
    else:
        import digitalio

        line = digitalio.DigitalInOut(pin)
        try:
            line.switch_to_output(level)
            time.sleep(seconds)
        finally:
            line.deinit()


def _let_go(pin: int) -> None:
    """Free the pin without the black frame of deinit(), which a chip may take for a command."""
    for link in live[:]:
        if pin in link.pins:
            link.close()


def _show(strip: "tm18xx.TM1804", size: int, glow: int, lit: "list[int]", level: int) -> None:
    data = bytearray(size)
    if glow:
        for at in range(0, size, 3):
            data[at] = glow
    for at in lit:
        data[at] = level
    strip.blit(data)
    strip.show()
    strip.wait()


def play(
    *,
    chip: str,
    pin: int,
    options: "dict[str, object]",
    steps: "list[tuple[int, list[int], float, int]]",
    idle: int,
    glow: int,
    both_resets: bool,
    lead_seconds: float,
    dark_seconds: float,
) -> None:
    """Repeat the steps until Ctrl-C. A byte 6 says that the first one shows."""
    ready, make, bpp = "\x06", getattr(tm18xx, chip), len(str(options["pixel_order"]))
    try:
        _let_go(pin)
        line = make(pin, 1, inverted=options["inverted"], keep_alive=False).pin  # it sends nothing
        _let_go(pin)
        while True:
            for size, lit, seconds, level in steps:
                if both_resets:
                    _hold(line, 1 - idle, _RESET_SECONDS)
                    _hold(line, idle, _RESET_SECONDS)
                gc.collect()
                strip = make(pin, size // bpp, **options)
                try:
                    time.sleep(lead_seconds)
                    _show(strip, size, glow, lit, level)
                    sys.stdout.write(ready)
                    ready = ""
                    time.sleep(seconds)
                finally:
                    if glow:
                        _show(strip, size, glow, [], 0)
                        _let_go(pin)
                    else:
                        strip.deinit()
                del strip
                _hold(line, idle, dark_seconds)
    finally:
        _let_go(pin)
