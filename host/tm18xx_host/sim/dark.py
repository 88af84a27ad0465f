"""Why a run may have shown nothing."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from tm18xx_host.pico.buttons import Buttons
from tm18xx_host.sim.seen import SeenStrip
from tm18xx_host.sim.watch import SPY_MODULE

UNSHOWN = Path(__file__).with_name("unshown.py")
UNSHOWN_MODULE = "tm18xx_sim_unshown"
# Code for a board that has both modules. It leaves no names behind.
START = f"__import__({SPY_MODULE!r}).observers.append(__import__({UNSHOWN_MODULE!r}).observe)"
HAS_COLOUR = f"__import__({UNSHOWN_MODULE!r}).has_colour()"


def is_dark(strips: Sequence[SeenStrip]) -> bool:
    pictures = (each for strip in strips for each in strip.pictures if not each.own_pattern)
    return not any(any(pixel) for picture in pictures for pixel in picture.pixels)


def reasons(strips: Sequence[SeenStrip], has_colour: bool, buttons: Buttons) -> Iterator[str]:
    """`has_colour` is whether the script set a pixel to anything but black."""
    if has_colour:
        may_be_dim = any(strip.frames and strip._eye.dims for strip in strips)
        yield (
            "pixels were set and never shown: call show(), or make the strip with auto_write=True"
            + ". Or brightness and gamma leave no light of them" * may_be_dim
        )
    if idle := sorted(buttons.inputs.keys() - {press.pin for press in buttons.presses}):
        names = ", ".join(f"GP{pin}" for pin in idle)
        seconds = round(buttons.inputs[idle[0]] + 0.5, 1)
        yield (
            f"nothing was shown, and {names} {'were' if idle[1:] else 'was'} read and never "
            f"pressed: try --press {idle[0]}@{seconds:g} (the fixture's press=)"
        )


def lost_presses(buttons: Buttons, seconds: float) -> Iterator[str]:
    """Those that a run of `seconds` cannot have acted on."""
    for press in buttons.presses:
        first_read = buttons.inputs.get(press.pin)
        said = f"the press at {press.start:g} s"
        if press.start >= seconds:
            yield f"{said} is beyond the run: give it more seconds"
        elif press in buttons.noticed:
            continue
        elif first_read is None:
            yield f"{said} went unseen: the script did not read GP{press.pin}"
        elif first_read >= press.end:
            yield f"{said} was over before the script read GP{press.pin}, at {first_read:.2f} s"
        elif (last_read := buttons.last_read[press.pin]) < press.start:
            yield f"{said} came after the script last read GP{press.pin}, at {last_read:.2f} s"
        else:
            yield (
                f"{said} fell between the script's looks at GP{press.pin}: "
                f"hold it longer, as in {press.pin}@{press.start:g}+1"
            )
