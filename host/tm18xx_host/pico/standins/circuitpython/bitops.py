from typing import Any

import numpy as np

from tm18xx_host.pico.arguments import as_int_within


def bit_transpose(input: Any, output: Any, width: int = 8) -> Any:
    strands = np.frombuffer(input, np.uint8).reshape(as_int_within("width", width, 2, 8), -1)
    bits = np.packbits(np.unpackbits(strands, axis=1), axis=0, bitorder="little").tobytes()
    if len(output) < len(bits):
        raise ValueError(f"Output buffer must be at least {len(bits)} bytes")
    output[: len(bits)] = bits
    return output
