"""Answers a call in words that do not depend on who answers. It runs on either side."""

ERRORS = (
    OSError, ImportError, AttributeError, NameError, IndexError, KeyError, OverflowError,
    ZeroDivisionError, NotImplementedError, RuntimeError, TypeError, ValueError,
)  # fmt: skip


def names(thing):
    return " ".join(sorted([name for name in dir(thing) if name[0] != "_"]))


def describe(value):
    if isinstance(value, float):
        return "%.4gf" % value  # noqa: UP031
    if value is None or isinstance(value, (bool, int, str)):
        return repr(value)
    if isinstance(value, (bytes, bytearray)):
        return "bytes " + describe(list(value))
    if isinstance(value, (tuple, list)):
        brackets = "[]" if isinstance(value, list) else "()"
        return brackets[0] + ", ".join([describe(each) for each in value]) + brackets[1]
    if type(value).__name__ == "ndarray":
        return "ndarray " + chr(value.dtype) + " " + describe(value.tolist())
    return "an object"


def answer(setup, call):
    """The value of the last of the call's statements, or the kind of error."""
    space = {"names": names}
    statements, _, last = call.rpartition("; ")
    exec(setup, space)
    try:
        exec(statements, space)
        return describe(eval(last, space))
    except ERRORS as error:
        kind = [kind for kind in ERRORS if isinstance(error, kind)][0]
        return kind.__name__ + (" " + str(error.errno) if kind is OSError else "")
    finally:
        for name in "abc":  # the calls' names for what holds a pin or the like
            if hasattr(space.get(name), "deinit"):
                space[name].deinit()
