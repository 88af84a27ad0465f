def colorwheel(position: float) -> int:
    """Red at 0, green at 85 and blue at 170."""
    position %= 256
    third = min(int(position // 85), 2)
    rising = min(int((position - 85 * third) * 3), 255)
    leaves, comes = ((16, 8), (8, 0), (0, 16))[third]
    return 255 - rising << leaves | rising << comes
