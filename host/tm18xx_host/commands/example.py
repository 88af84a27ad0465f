"""`tm18xx example`."""

import argparse
import ast
from pathlib import Path

from tm18xx_host.commands.shared import writing
from tm18xx_host.errors import UserError
from tm18xx_host.paths import EXAMPLES as FOLDER

SUMMARY = "list the examples, or write one into this folder"
EXAMPLES = """\
  tm18xx example
  tm18xx example tm1809"""
STATUS = "0 done, 2 no such example, or a file is in the way"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the one to write, as NAME.py")


def run(args: argparse.Namespace) -> int:
    examples = {path.stem: path.read_bytes() for path in sorted(FOLDER.glob("*.py"))}
    if args.name is None:
        for name, text in examples.items():
            summary = (ast.get_docstring(ast.parse(text)) or "").partition("\n")[0]
            print(f"{name:{max(map(len, examples))}}  {summary}")
        return 0
    name = args.name.lower().removesuffix(".py")
    if name not in examples:
        raise UserError(f"unknown example {args.name!r}: choose from {', '.join(examples)}")
    path = Path(f"{name}.py")
    with writing(path):
        wrote = _write_new(path, examples[name])
    print(f"Wrote {path}." if wrote else f"{path} is here already, unchanged.")
    return 0


def _write_new(path: Path, text: bytes) -> bool:
    """False if the very same file is there, so that a command line can be run twice."""
    try:
        file = path.open("xb")
    except FileExistsError:
        if path.is_file() and path.read_bytes() == text:
            return False
        raise UserError(f"{path} exists, and is left alone: move it, or change folder") from None
    try:
        with file:
            file.write(text)
    except OSError:
        path.unlink()
        raise
    return True
