"""The end of the talk: the offer of a program."""

import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from tm18xx_host.device.find import drive_of
from tm18xx_host.errors import UserError
from tm18xx_host.files import write_new
from tm18xx_host.identify import program
from tm18xx_host.identify.console import NoAnswer, typed
from tm18xx_host.identify.search import Strip

USUAL_MA, _MOST_MA = 400, 500_000  # the first leaves room for the board, on a USB port's 500

OFFER = "\nWrite a program for this strip into this folder? Type y or n: "
LIMIT = f"""\
How much may the LEDs draw? Stay a fifth below what the supply gives.
Type mA, such as 1600, or press Enter for {USUAL_MA}: """
_NO_DRIVE = ". Give the path of its drive"


def offer_program(strip: Strip, pin: int, port: str, runtime: str) -> None:
    with suppress(NoAnswer):  # the strip has been found all the same
        while (answer := typed(OFFER)) not in ("y", "yes", "n", "no"):
            pass
        if answer.startswith("n"):
            return
        prompt = LIMIT
        while (max_ma := read_ma(typed(prompt))) is None:
            prompt = f"Type a number of mA from 10 to {_MOST_MA}, or of amperes as in 2 A: "
        source = program.source(strip, pin, max_ma)
        try:
            name = _write(source)
        except UserError as error:
            print(f"\ntm18xx: {error}. Save this as my_strip.py somewhere else:\n\n{source}")
            return
        print(f"\nWrote {name}, with a limit of {max_ma} mA.", _how_to_run(name, port, runtime))


def _how_to_run(name: str, port: str, runtime: str) -> str:
    if runtime == "micropython":
        return (
            f"This runs it:\n\n    {program.mpremote(port, 'run', name)}\n\n"
            "This has it run at power-up, in the place of any main.py on the board:\n\n"
            f"    {program.mpremote(port, 'cp', name, ':main.py')}"
        )
    drive = drive_of(port)
    return (
        f"This runs it, in the place of the board's code.py{'' if drive else _NO_DRIVE}:\n\n"
        f"    {program.copy_as_code(name, drive.path if drive else Path('CIRCUITPY'))}"
    )


def read_ma(text: str) -> int | None:
    """Such as 1500, 1500 mA or 1.5 A. A point or a comma in mA might be one of thousands."""
    if not text:
        return USUAL_MA
    if found := re.fullmatch(r"(\d{1,6}) ?(ma)?", text):
        ma = int(found[1])
    elif found := re.fullmatch(r"(\d{1,3}([.,]\d{1,2})?) ?a", text):
        ma = round(1000 * float(found[1].replace(",", ".")))
    else:
        return None
    return ma if 10 <= ma <= _MOST_MA else None


def _write(source: str) -> str:
    """Under the first name that is free."""
    names = (f"my_strip{f'_{number}' * (number > 1)}.py" for number in count(1))
    while True:
        with suppress(FileExistsError):
            write_new(Path(name := next(names)), source.encode())
            return name
