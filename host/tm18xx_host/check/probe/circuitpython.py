"""Sampling a strip's pin on CircuitPython."""

import time
from array import array

import microcontroller
import rp2pio

_IN_PINS_1 = 0x4001
_STALE_WORDS = 16  # the FIFO fills, and the program stalls, before the reading starts


class Sampler:
    def __init__(self, pin: int) -> None:
        self._pin = pin
        self.hz = microcontroller.cpu.frequency

    def restore_pin(self) -> None:
        """The firmware has done so, as the strip let go of it."""

    def record(self, words: int) -> "memoryview":
        pin = getattr(microcontroller.pin, "GPIO%d" % self._pin)
        samples = bytearray(4 * (_STALE_WORDS + words))
        # The firmware shares a pin within one PIO block, where it puts both programs if they fit.
        # It would make a pin that is only read an input, so this one is named as an output too.
        with rp2pio.StateMachine(
            array("H", [_IN_PINS_1]),
            frequency=0,
            first_in_pin=pin,
            first_set_pin=pin,
            initial_set_pin_direction=1,
            exclusive_pin_use=False,
            auto_push=True,
            in_shift_right=True,
        ) as machine:
            time.sleep(0.01)  # its start has set the pin's level, which may have spoilt a frame
            machine.readinto(memoryview(samples).cast("I"))
        return memoryview(samples)[4 * _STALE_WORDS :]
