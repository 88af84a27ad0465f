"""What selftest does on either firmware."""

import gc
import json
import os
from binascii import b2a_base64

import tm18xx


def sample(sampler_class: type, chip: str, khz: int, pin: int, pixels: "list[list[int]]") -> None:
    """Print a line of JSON, then the samples in base 64, the earliest in the lowest bit."""
    sampler = sampler_class(pin)
    try:
        with getattr(tm18xx, chip)(pin, len(pixels), khz=khz, keep_alive=True) as strip:
            strip[:] = pixels
            strip.show()
            strip.wait()
            gc.collect()
            # Wherever it starts, this holds a whole frame between two whole resets.
            samples = sampler.record(strip.frame_us * (sampler.hz // 1000) // 1000 * 3 // 32)
    finally:
        sampler.restore_pin()
    facts = {"board": os.uname().machine, "firmware": os.uname().version, "hz": sampler.hz}
    print(json.dumps(facts))
    for at in range(0, len(samples), 3072):
        print(b2a_base64(samples[at : at + 3072]).decode(), end="")
