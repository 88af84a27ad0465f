"""`tm18xx example`."""

import argparse
import ast
from pathlib import Path

from tm18xx_host.errors import UserError
from tm18xx_host.files import write_new
from tm18xx_host.paths import EXAMPLES as FOLDER
from tm18xx_host.twin.chips import NAMES

SUMMARY = "list the examples, or write one into this folder"
EXAMPLES = """\
  tm18xx example
  tm18xx example tm1809
  tm18xx example tm1934"""
STATUS = "0 done, 2 no such example, or a file is in the way"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="an example or any chip, for NAME.py"
    )


def run(args: argparse.Namespace) -> int:
    examples = {path.stem: path.read_bytes() for path in sorted(FOLDER.glob("*.py"))}
    if args.name is None:
        for name, text in examples.items():
            summary = (ast.get_docstring(ast.parse(text)) or "").partition("\n")[0]
            print(f"{name:{max(map(len, examples))}}  {summary}")
        return 0
    name = args.name.lower().removesuffix(".py")
    for chip in NAMES:
        examples.setdefault(chip.lower(), _for_chip(examples["family"], chip))
    if name not in examples:
        raise UserError(f"unknown example {args.name!r}: choose from {', '.join(sorted(examples))}")
    path = Path(f"{name}.py")
    try:
        wrote = write_new(path, examples[name])
    except FileExistsError:
        raise UserError(f"{path} exists, and is left alone: move it, or change folder") from None
    print(f"Wrote {path}." if wrote else f"{path} is here already, unchanged.")
    return 0


def _for_chip(family: bytes, chip: str) -> bytes:
    """family.py for this chip. A revision, such as TM1809-REV01, is a class with a Timing."""
    name, _, revision = chip.partition("-")
    text = family.decode().replace("TM1914", name)
    if revision:
        text = text.replace(", effects", ", Timing, effects")
        text = text.replace("hdr=True", f"timing=Timing.{name}_{revision}_800, hdr=True")
    return text.encode()
