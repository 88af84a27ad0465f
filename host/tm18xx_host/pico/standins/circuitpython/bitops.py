from typing import Any

import numpy as np


def bit_transpose(input: Any, output: Any, width: int = 8) -> Any:
    strands = np.frombuffer(input, np.uint8).reshape(width, -1)
    bits = np.packbits(np.unpackbits(strands, axis=1), axis=0, bitorder="little").tobytes()
    output[: len(bits)] = bits
    return output
