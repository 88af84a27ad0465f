"""The `tm18xx` command."""

import argparse
import errno
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from tm18xx_host import windows
from tm18xx_host.commands import check, example, identify, install, selftest, sim
from tm18xx_host.errors import UserError

_COMMANDS = (install, identify, example, sim, check, selftest)


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="tm18xx",
        description="Light a strip of Titan Micro LED chips, and see and prove what it is sent.",
        epilog="examples:\n" + "\n".join(each.EXAMPLES.split("\n")[0] for each in _COMMANDS),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"tm18xx {version('tm18xx')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for each in _COMMANDS:
        command = commands.add_parser(
            each.__name__.rpartition(".")[2],
            help=each.SUMMARY,
            description=f"{each.SUMMARY[0].upper()}{each.SUMMARY[1:]}.",
            epilog=f"examples:\n{each.EXAMPLES}\n\nexit status: {each.STATUS}",
            formatter_class=layout,
        )
        command.set_defaults(command=each.run)
        each.add_arguments(command)
    return parser


def _is_closed_pipe(error: OSError) -> bool:
    """As after `| head`. Windows calls that an invalid argument."""
    unnamed = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (
        windows.HERE and unnamed and not sys.stdout.isatty()
    )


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
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
