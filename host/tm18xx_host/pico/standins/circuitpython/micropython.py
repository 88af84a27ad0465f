def const(value: object) -> object:
    return value
