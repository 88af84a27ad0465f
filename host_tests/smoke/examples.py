"""The README's first example and every file in examples/, played on a rig."""

import re
from pathlib import Path

from helpers.packets import ART_POLL, adalight, ddp, e131, picture
from helpers.rig import MODES, ROOT, clean_frames, distinct
from pico_w.access_point import BOARD
from tm18xx_host.twin.chips import find_chip

ON_BOARD = Path(__file__).with_name("on_board")
SHOWS = 4
EXAMPLES = {
    "README": re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1],
    **{path.name: path.read_text() for path in sorted(ROOT.glob("examples/*.py"))},
}
# A lamp's first pictures are dark, or wait for a broker. Its own tests play these.
for _name in ("dawn.py", "home_assistant.py"):
    EXAMPLES.pop(_name, None)

# Letters cost the least to type at the REPL.
_LEVELS = bytes(range(ord("a"), ord("z"))) * 36
# The end of the E1.31 stream shows black, and leaves the node free for DDP.
_DATAGRAMS = [
    (port, datagram, ("192.0.2.1", port))
    for port, datagrams in (
        (5568, [*picture("E131", _LEVELS), e131(b"", sequence=2, options=0x40)]),
        (6454, [ART_POLL]),
        (4048, [ddp(_LEVELS[at : at + 30]) for at in range(2, SHOWS)]),
    )
    for datagram in datagrams
]
# CircuitPython's second serial port needs a USB host that the emulator does not have.
_CONSOLE_AS_DATA_PORT = """
import sys, usb_cdc
class OnePort:
    data = usb_cdc.console
sys.modules["usb_cdc"] = OnePort
"""


def frames_shown(rig, source):
    """The frames on each pin that the example drives, with every time in its window."""
    has_radio = hasattr(rig.pico, "access_point")
    if "Node(" in source and has_radio:
        # With the earlier examples' modules, CircuitPython's heap takes the RAM that lwIP needs.
        rig.soft_reset()
    rig.exec("import watch")
    if "Node(" in source and not has_radio:
        rig.exec(f"import radio; radio.stand_in({_DATAGRAMS}); radio.radio.connect()")
    names = sorted({chip.name for chip in MODES if chip.name in source})
    code = f"facts = watch.play({source!r}, {SHOWS}, {names})"
    rig.forget()
    if "Adalight(" in source:
        _play_with_serial_input(rig, code)
    elif "Node(" in source and has_radio:
        _play_through_the_air(rig, code)
    else:
        rig.exec(code, 3)
    shown = {}
    for name, first, options, loop in rig.eval("facts"):
        chip = find_chip(name, *([options["khz"]] if "khz" in options else []))
        chip = chip.inverted() if options.get("inverted") else chip
        strands = options.get("strands", 1)
        for pin in range(first, first + (strands if isinstance(strands, int) else len(strands))):
            # How often a frame is repeated, and where a loop is left, depends on the CPU's speed.
            frames = _sent_since_made(rig, chip, pin)
            shown[pin] = distinct(frames) if loop == 1 else sorted(set(frames))
    return shown


def _sent_since_made(rig, chip, pin):
    trace = rig.trace(pin)
    if trace.initial != chip.idle:  # as a strip of the other polarity left it
        trace = trace.since(trace.edges[0])
    return [frame.data for frame in clean_frames(trace, chip)]


def _play_through_the_air(rig, code):
    pico = rig.pico
    pico.start(code)
    pico.skip_until(b"Address: " + BOARD.encode())
    for port, datagram, sender in _DATAGRAMS:
        pico.access_point.send(sender, (BOARD, port), datagram)
        pico.run(0.05)
    pico.skip_until(b"\x04")
    pico.finish(1)


def _play_with_serial_input(rig, code):
    # On MicroPython, 0x03 must arrive as a level. On CircuitPython's console it never can.
    first = b"\3" if rig.runtime == "micropython" else b"\2"
    data = b"".join(adalight(first + _LEVELS[at : at + 179]) for at in range(SHOWS))
    if not rig.real:
        rig.pico.usb.waiting += data
        rig.exec(code)
        return
    if rig.runtime == "circuitpython":
        rig.exec(_CONSOLE_AS_DATA_PORT)
    rig.pico.start(code)
    rig.pico.expect(b"made a strip", 3)
    rig.idle(1.5)  # until its first poll(), 0x03 is Ctrl-C
    rig.pico.send(data)
    rig.pico.finish(3)
