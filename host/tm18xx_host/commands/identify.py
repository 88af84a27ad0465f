"""`tm18xx identify`."""

import argparse

from tm18xx_host.errors import UserError

SUMMARY = "find a strip's chip, colour order and length, from what you see"
EXAMPLES = """\
  tm18xx identify
  tm18xx identify --pin 15"""
STATUS = "0 found, 1 nothing lit or the picture not seen, 2 could not ask"
_GPIOS = 48  # of the largest RP2350; the board checks its own


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", help="the board's serial port (default: the only board)")
    add("--pin", type=int, default=0, metavar="N", help="the strip's GPIO (default 0)")


def run(args: argparse.Namespace) -> int:
    from tm18xx_host.device.find import only_port
    from tm18xx_host.device.repl import connect
    from tm18xx_host.identify import console
    from tm18xx_host.identify.offer import offer_program
    from tm18xx_host.identify.search import identify

    if not 0 <= args.pin < _GPIOS:
        raise UserError(f"--pin must be a GPIO number from 0 to {_GPIOS - 1}, not {args.pin}")
    with connect(args.port or only_port()) as repl:
        print(console.OPENING.format(pin=args.pin, port=repl.port))
        person = console.Person(repl, args.pin)
        strip = identify(person.ask)
    print(console.conclusion(strip, args.pin))
    if not (strip and strip.confirmed):
        return 0 if person.left_before_the_check else 1
    offer_program(strip, args.pin, repl.port, repl.firmware.runtime)
    return 0
