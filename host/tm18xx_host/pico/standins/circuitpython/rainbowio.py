from tm18xx_host.pico.arguments import as_float


def colorwheel(position: float, /) -> int:
    """Red at 0, green at 85 and blue at 170. Below 0 it does not wrap, and gives no colour."""
    position = as_float(position)
    if position >= 0:
        position %= 256
    third = min(max(int(position // 85), 0), 2)
    rising = min(int((position - (85 * third)) * 3), 255)
    leaves, comes = ((16, 8), (8, 0), (0, 16))[third]
    return ((255 - rising) << leaves) | (rising << comes)
