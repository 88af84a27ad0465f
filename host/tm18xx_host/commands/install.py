"""`tm18xx install`."""

import argparse
import sys
from pathlib import Path

SUMMARY = "put the driver on a board"
EXAMPLES = """\
  tm18xx install
  tm18xx install --source"""
STATUS = "0 installed, 1 installed but hidden by a file of yours, 2 not installed"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group().add_argument
    where("--port", help="a MicroPython board's serial port (default: the only board)")
    where("--drive", type=Path, metavar="PATH", help="a CircuitPython board's drive")
    parser.add_argument("--source", action="store_true", help=".py files, which start far slower")


def run(args: argparse.Namespace) -> int:
    from tm18xx_host.device.find import Drive, drive_at, only_board
    from tm18xx_host.install.boards import to_drive, to_port
    from tm18xx_host.install.replace import CutShort

    board = drive_at(args.drive) if args.drive else args.port or only_board()
    try:
        return to_drive(board) if isinstance(board, Drive) else to_port(board, args.source)
    except CutShort as error:
        if not error.by_user:
            raise
        print(f"tm18xx: {error}", file=sys.stderr)
        return 130
