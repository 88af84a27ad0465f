"""The `tm18xx` command. Each subcommand imports its own parts, to keep the others quick."""

import argparse
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from importlib.metadata import version
from math import inf
from pathlib import Path

from tm18xx_host.boards import board_names, find_board
from tm18xx_host.console import Progress, plain, wants_colour
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import NAMES, find_chip

_EXAMPLES = {
    "sim": """\
  tm18xx sim examples/tm1814.py
  tm18xx sim main.py --seconds 5 --gif lights.gif --vcd pins.vcd
  tm18xx sim code.py --board scorpio --runtime circuitpython
  tm18xx sim main.py --seconds 0.5 --firmware RPI_PICO-v1.28.0.uf2""",
    "check": """\
  tm18xx check capture.sr --chip TM1814
  tm18xx check scope.csv --chip TM1829
  tm18xx check digital.csv --chip TM1809 --khz 400 --channel "Channel 2" --plot line.png""",
    "selftest": """\
  tm18xx selftest
  tm18xx selftest --chip TM1814 --pin 15 --board plasma2040 --save mine.vcd""",
}
_STATUS = {
    "sim": "0 all well, 1 a violation or an exception in the script, 2 could not run",
    "check": "0 pass, 1 fail, 2 unreadable, 3 unsure",
    "selftest": "0 pass, 1 fail, 2 could not measure",
}


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from error


def _output(text: str) -> Path:
    """Turns down a file that cannot be written before the work, not after it."""
    if Path(text).is_dir() or not Path(text).parent.is_dir():
        raise argparse.ArgumentTypeError(f"cannot write {text}: not a file in a folder that exists")
    return Path(text)


def _rate(text: str) -> float:
    from tm18xx_host.capture.model import parse_rate

    if rate := parse_rate(text):
        return rate
    raise argparse.ArgumentTypeError(f"{text!r} is not a rate such as 24M or 24000000")


def _sim(args: argparse.Namespace) -> int:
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
        run = simulation.run()
        view.draw(run, run.seconds)
    else:
        simulation.on_print = sys.stdout.write
        run = simulation.run()
        terminal.print_pictures(run)
    terminal.print_summary(run)
    if args.vcd:
        traces = {f"GP{pin}": trace for pin, trace in sorted(run._traces.items())}
        facts = {"recorder": f"tm18xx sim, {run._ran_on}", "clock": f"{run._hz} Hz"}
        with _writing(args.vcd):
            write_vcd(args.vcd, traces, facts)
    if args.gif and (run.strips or not run.error):
        with _writing(args.gif):
            gif.write_gif(run, args.gif)
    return 1 if run.error or run.violations else 0


def _check(args: argparse.Namespace) -> int:
    from tm18xx_host.capture.read import read_capture
    from tm18xx_host.check.judge import Measurement
    from tm18xx_host.check.report import EXIT_STATUS, Report

    chip = find_chip(args.chip, args.khz)
    if args.plot:
        from tm18xx_host.check import plot

        plot.plot_format(args.plot)
        if args.plot.exists() and args.capture.exists() and args.plot.samefile(args.capture):
            raise UserError(f"--plot would overwrite the capture, {args.plot}: name another file")
    with closing(Progress("reading")) as progress:
        capture = read_capture(args.capture, args.channel, args.sample_rate, progress)
    report = Report(Measurement(capture, chip.inverted() if args.inverted else chip))
    if args.sample_rate and abs(args.sample_rate / (capture.sample_rate or inf) - 1) > 0.01:
        report.warnings.append("--sample-rate is not used, because the file shows its own rate")
    print(json.dumps(report.as_json()) if args.json else report.as_text())
    if args.plot:
        with _writing(args.plot):
            plot.write_plot(report, args.plot)
    return EXIT_STATUS[report.verdict]


def _selftest(args: argparse.Namespace) -> int:
    from tm18xx_host.capture.vcd import write_vcd
    from tm18xx_host.check import selftest
    from tm18xx_host.check.judge import Measurement
    from tm18xx_host.check.report import EXIT_STATUS, Report

    chip, board = find_chip(args.chip, args.khz), find_board(args.board or "pico")
    if "-" in chip.name:
        raise UserError(f"selftest sends a chip's standard timing, so not that of a {chip.name}")
    pin = board.led_pins[0] if args.pin is None else args.pin
    if pin not in board.led_pins:
        raise UserError(f"--pin must be one of {board.led_pins} on a {board.name}, not {pin}")
    port = args.port or selftest.find_port()
    print(f"Driving GP{pin} of the board at {port} as a {chip}, with a few dim pixels.", flush=True)
    capture = selftest.measure(port, chip, pin, args.board and board.name)
    report = Report(Measurement(capture, chip))
    report.expect(selftest.pattern(chip))
    print(plain(", ".join(capture.facts[name] for name in ("board", "firmware", "clock"))))
    print(report.as_text())
    if args.save:
        with _writing(args.save):
            write_vcd(args.save, {capture.channel: capture.trace}, capture.facts)
    return EXIT_STATUS[report.verdict]


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="tm18xx",
        description="See and prove what a strip of Titan Micro LED chips is sent.",
        epilog="examples:\n" + "\n".join(text.split("\n")[0] for text in _EXAMPLES.values()),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"tm18xx {version('tm18xx')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    sim, check, selftest = (
        commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"examples:\n{_EXAMPLES[name]}\n\nexit status: {_STATUS[name]}",
            formatter_class=layout,
        )
        for name, summary in (
            ("sim", "run a board script, and draw what its LEDs show"),
            ("check", "hold an analyser's or a scope's capture against a chip's datasheet"),
            ("selftest", "have a MicroPython board time its own pin"),
        )
    )
    boards, chips = ", ".join(board_names()), ", ".join(NAMES)
    driven = ", ".join(name for name in NAMES if "-" not in name)
    rates = "the rate, for a chip that has two (default: its usual one)"

    sim.set_defaults(command=_sim)
    add = sim.add_argument
    add("script", type=Path, metavar="SCRIPT")
    add("--seconds", type=float, default=2, metavar="S", help="simulated time (default 2)")
    add("--board", default="pico", metavar="NAME", help=f"{boards} (default pico)")
    add("--runtime", choices=("micropython", "circuitpython"), help="default: by its imports")
    add("--firmware", type=Path, metavar="UF2", help="run real firmware for a Pico, far slower")
    add("--vcd", type=_output, metavar="FILE", help="save the pins' edges")
    add("--gif", type=_output, metavar="FILE", help="save the lights as an animation")

    check.set_defaults(command=_check)
    add = check.add_argument
    add(
        "capture", type=Path, metavar="CAPTURE", help="VCD, CSV, .sr, .dsl, .lac, or Logic 2's .bin"
    )
    add("--chip", required=True, help=chips)
    add("--khz", type=int, help=rates)
    add("--channel", metavar="NAME", help="needed when several are active")
    add("--inverted", action="store_true", help="the probe is before an inverting level shifter")
    add("--sample-rate", type=_rate, metavar="RATE", help="such as 24M, if the file does not say")
    add("--json", action="store_true", help="print the result, with every frame, as JSON")
    add("--plot", type=_output, metavar="FILE", help="draw the worst fault, as .png, .svg or .pdf")

    selftest.set_defaults(command=_selftest)
    add = selftest.add_argument
    add("--port", help="the board's serial port (default: the only Pico)")
    add("--chip", default="TM1804", help=f"{driven} (default TM1804)")
    add("--khz", type=int, help=rates)
    add("--pin", type=int, metavar="N", help="the GPIO to drive (default: the board's first)")
    add("--board", metavar="NAME", help=f"{boards} (default pico)")
    add("--save", type=_output, metavar="FILE", help="save the edges as a VCD")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # names that the terminal cannot show
    try:
        status = int(args.command(args))
        sys.stdout.flush()
        return status
    except UserError as error:
        print(f"tm18xx: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
