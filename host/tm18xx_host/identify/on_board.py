"""The board's half of `tm18xx identify`. It is sent over as text, and runs on either firmware."""

import gc
import sys
import time

import tm18xx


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


def play(
    chip: str,
    pin: int,
    options: "dict[str, object]",
    steps: "list[tuple[int, list[int], int, float]]",
    idle: int,
    both_resets: bool,
    lead_seconds: float,
    dark_seconds: float,
) -> None:
    """Repeat the steps until Ctrl-C. A byte 6 says that the first one shows."""
    ready = "\x06"
    while True:
        for size, lit, level, seconds in steps:
            gc.collect()
            data = bytearray(size)
            for at in lit:
                data[at] = level
            n = size // len(str(options["pixel_order"]))
            with getattr(tm18xx, chip)(pin, n, **options) as strip:
                time.sleep(lead_seconds)
                strip.blit(data)
                strip.show()
                strip.wait()
                sys.stdout.write(ready)
                ready, line = "", strip.pin
                time.sleep(seconds)
            del strip, data
            if both_resets:
                _hold(line, idle, 0.001)
                _hold(line, 1 - idle, 0.001)
            _hold(line, idle, dark_seconds)
