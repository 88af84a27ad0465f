"""`tm18xx sim`."""

import argparse
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from tm18xx_host.commands.shared import BOARDS, output, writing
from tm18xx_host.console import wants_colour
from tm18xx_host.errors import UserError

SUMMARY = "run a board script, and draw what its LEDs show"
EXAMPLES = """\
  tm18xx example tm1814
  tm18xx sim tm1814.py
  tm18xx sim tm1814.py --seconds 1 --gif lights.gif --vcd pins.vcd
  tm18xx sim tm1814.py --board pico2 --runtime circuitpython
  tm18xx sim tm1814.py --press 2@0.5 --press GP3@1+0.5"""
STATUS = """0 all well, 1 a violation or an exception in the script,
  2 could not run, or the script needs what is not modelled, 130 after Ctrl-C"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("script", type=Path, metavar="SCRIPT")
    add("--seconds", type=float, default=2, metavar="S", help="simulated time (default 2)")
    add("--board", metavar="NAME", help=f"{BOARDS} (default pico)")
    add("--runtime", choices=("micropython", "circuitpython"), help="default: by its imports")
    add("--firmware", type=Path, metavar="UF2", help="run real firmware for a Pico, far slower")
    add(
        "--press",
        action="append",
        default=[],
        metavar="PIN@S[+S]",
        help="press a button on that pin at that time, for 0.1 s unless given; may be repeated",
    )
    add("--vcd", type=output, metavar="FILE", help="save the pins' edges, as .vcd")
    add("--gif", type=output, metavar="FILE", help="save the lights as an animated .gif")


def _check_target(path: Path | None, suffix: str, args: argparse.Namespace) -> None:
    if path is None:
        return
    for name, source in (("script", args.script), ("firmware", args.firmware)):
        if source and source.exists() and path.exists() and path.samefile(source):
            raise UserError(f"--{suffix} {path} would overwrite the {name}: name another file")
    if path.suffix.lower() != f".{suffix}":
        raise UserError(f"--{suffix} writes only .{suffix} files, and {path} is not one")


@contextmanager
def _on_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    """An exception would land in the script, which may catch it, or in the middle of a step."""
    before = signal.signal(signal.SIGINT, lambda number, frame: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def run(args: argparse.Namespace) -> int:
    from tm18xx_host.capture.vcd import write_vcd
    from tm18xx_host.sim import gif, terminal
    from tm18xx_host.sim.run import Simulation

    _check_target(args.vcd, "vcd", args)
    _check_target(args.gif, "gif", args)
    simulation = Simulation(
        args.script,
        args.seconds,
        board=args.board,
        runtime=args.runtime,
        firmware=args.firmware,
        press=args.press,
    )
    simulation.keep_traces = bool(args.vcd)
    if args.firmware:
        print("Booting the firmware and installing tm18xx takes up to a minute.", file=sys.stderr)
    view = terminal.LiveView() if wants_colour() else None
    simulation.on_print = view.print if view else partial(print, end="", flush=True)
    if view:
        simulation.on_progress = view.show
    with _on_ctrl_c(simulation.interrupt):
        result = simulation.run()
    if view:
        view.draw(result, result._reached)
    else:
        terminal.print_pictures(result)
    terminal.print_summary(result)
    if args.vcd:
        traces = {f"GP{pin}": trace for pin, trace in sorted(result._traces.items())}
        facts = {"recorder": f"tm18xx sim, {result._ran_on}", "clock": f"{result._hz} Hz"}
        with writing(args.vcd):
            write_vcd(args.vcd, traces, facts)
    if args.gif and (result.strips or not (result.error or result._interrupted)):
        with writing(args.gif):
            gif.write_gif(result, args.gif)
    if result._interrupted:
        return 130
    if result._refused:
        return 2
    return 1 if result.error or result.violations else 0
