"""`tm18xx sim`."""

import argparse
import sys
from pathlib import Path

from tm18xx_host.commands.shared import BOARDS, output, writing
from tm18xx_host.console import wants_colour

SUMMARY = "run a board script, and draw what its LEDs show"
EXAMPLES = """\
  tm18xx sim examples/tm1814.py
  tm18xx sim main.py --seconds 5 --gif lights.gif --vcd pins.vcd
  tm18xx sim code.py --board scorpio --runtime circuitpython
  tm18xx sim main.py --seconds 0.5 --firmware RPI_PICO-v1.28.0.uf2"""
STATUS = "0 all well, 1 a violation or an exception in the script, 2 could not run"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("script", type=Path, metavar="SCRIPT")
    add("--seconds", type=float, default=2, metavar="S", help="simulated time (default 2)")
    add("--board", default="pico", metavar="NAME", help=f"{BOARDS} (default pico)")
    add("--runtime", choices=("micropython", "circuitpython"), help="default: by its imports")
    add("--firmware", type=Path, metavar="UF2", help="run real firmware for a Pico, far slower")
    add("--vcd", type=output, metavar="FILE", help="save the pins' edges")
    add("--gif", type=output, metavar="FILE", help="save the lights as an animation")


def run(args: argparse.Namespace) -> int:
    from tm18xx_host.capture.vcd import write_vcd
    from tm18xx_host.sim import gif, terminal
    from tm18xx_host.sim.run import Simulation

    simulation = Simulation(
        args.script, args.seconds, board=args.board, runtime=args.runtime, firmware=args.firmware
    )
    simulation.keep_traces = bool(args.vcd)
    if args.firmware:
        print("Booting the firmware and installing tm18xx takes up to a minute.", file=sys.stderr)
    if wants_colour():
        view = terminal.LiveView()
        simulation.on_print, simulation.on_progress = view.print, view.show
        result = simulation.run()
        view.draw(result, result.seconds)
    else:
        simulation.on_print = sys.stdout.write
        result = simulation.run()
        terminal.print_pictures(result)
    terminal.print_summary(result)
    if args.vcd:
        traces = {f"GP{pin}": trace for pin, trace in sorted(result._traces.items())}
        facts = {"recorder": f"tm18xx sim, {result._ran_on}", "clock": f"{result._hz} Hz"}
        with writing(args.vcd):
            write_vcd(args.vcd, traces, facts)
    if args.gif and (result.strips or not result.error):
        with writing(args.gif):
            gif.write_gif(result, args.gif)
    return 1 if result.error or result.violations else 0
