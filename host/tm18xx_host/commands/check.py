"""`tm18xx check`."""

import argparse
import json
from contextlib import closing, suppress
from math import inf
from pathlib import Path

from tm18xx_host.commands.shared import RATES, output, writing
from tm18xx_host.console import Progress, plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import NAMES, find_chip

SUMMARY = "hold an analyser's or a scope's capture against a chip's datasheet"
EXAMPLES = """\
  tm18xx example tm1809 && tm18xx sim tm1809.py --vcd a.vcd && tm18xx check a.vcd --chip TM1809
  tm18xx check capture.sr --chip TM1814
  tm18xx check scope.csv --chip TM1829
  tm18xx check digital.csv --chip TM1809 --khz 400 --channel "Channel 2" --plot line.png"""
STATUS = "0 pass, 1 fail, 2 unreadable, 3 unsure"


def _rate(text: str) -> float:
    from tm18xx_host.capture.model import parse_rate

    if rate := parse_rate(text):
        return rate
    raise argparse.ArgumentTypeError(f"{text!r} is not a rate such as 24M or 24000000")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "capture", type=Path, metavar="CAPTURE", help="VCD, CSV, .sr, .dsl, .lac, or Logic 2's .bin"
    )
    add("--chip", required=True, help=", ".join(NAMES))
    add("--khz", type=int, help=RATES)
    add("--channel", metavar="NAME", help="needed when several are active")
    add("--inverted", action="store_true", help="the probe is before an inverting level shifter")
    add("--sample-rate", type=_rate, metavar="RATE", help="such as 24M, if the file does not say")
    add("--json", action="store_true", help="print the result, with every frame, as JSON")
    add("--plot", type=output, metavar="FILE", help="draw the worst fault, as .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    with suppress(MemoryError):  # leaving this frees the capture, so the message has room
        return _check(args)
    raise UserError(
        f"there is not enough memory to check {plain(str(args.capture))}: name one channel with "
        "--channel, or export a shorter stretch"
    )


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
        with writing(args.plot):
            plot.write_plot(report, args.plot)
    return EXIT_STATUS[report.verdict]
