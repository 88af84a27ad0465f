"""`tm18xx selftest`."""

import argparse

from tm18xx_host.boards import find_board
from tm18xx_host.commands.shared import BOARDS, RATES, output, writing
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import NAMES, find_chip

SUMMARY = "have a board time its own pin"
EXAMPLES = """\
  tm18xx selftest
  tm18xx selftest --chip TM1814 --pin 15 --board plasma2040 --save mine.vcd"""
STATUS = "0 pass, 1 fail, 2 could not measure"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    driven = ", ".join(name for name in NAMES if "-" not in name)
    add = parser.add_argument
    add("--port", help="the board's serial port (default: the only Pico)")
    add("--chip", default="TM1804", help=f"{driven} (default TM1804)")
    add("--khz", type=int, help=RATES)
    add("--pin", type=int, metavar="N", help="the GPIO to drive (default: the board's first)")
    add("--board", metavar="NAME", help=f"{BOARDS} (default pico)")
    add("--save", type=output, metavar="FILE", help="save the edges as a VCD")


def run(args: argparse.Namespace) -> int:
    from tm18xx_host.capture.vcd import write_vcd
    from tm18xx_host.check import selftest
    from tm18xx_host.check.judge import Measurement
    from tm18xx_host.check.report import EXIT_STATUS, Report
    from tm18xx_host.device.find import only_port

    chip, board = find_chip(args.chip, args.khz), find_board(args.board or "pico")
    if "-" in chip.name:
        raise UserError(f"selftest sends a chip's standard timing, so not that of a {chip.name}")
    pin = board.led_pins[0] if args.pin is None else args.pin
    if pin not in board.led_pins:
        raise UserError(f"--pin must be one of {board.led_pins} on a {board.name}, not {pin}")
    port = args.port or only_port()
    print(f"Driving GP{pin} of the board at {port} as a {chip}, with a few dim pixels.", flush=True)
    capture = selftest.measure(port, chip, pin, args.board and board.name)
    report = Report(Measurement(capture, chip))
    report.expect(selftest.pattern(chip))
    print(plain(", ".join(capture.facts[name] for name in ("board", "firmware", "clock"))))
    print(report.as_text())
    if args.save:
        with writing(args.save):
            write_vcd(args.save, {capture.channel: capture.trace}, capture.facts)
    return EXIT_STATUS[report.verdict]
