"""Where to send a user whose script needs what the virtual Pico lacks."""

import sys
from collections.abc import Collection

from tm18xx_host.boards import Board
from tm18xx_host.pico import inventory

OTHER_DRIVERS = {"neopixel", "neopixel_write", "adafruit_neopxl8", "adafruit_tm1814"}
MIGRATE = "Only strips of tm18xx are drawn: docs/migrating.md has the lines to change"

# What the emulator lacks as well, by the words that name it.
_NEEDS_A_BOARD = {
    "has one core": "start_new_thread",
    "has nothing attached that could answer": """
        I2C SoftI2C STEMMA_I2C I2CTarget i2c_device i2ctarget i2cdisplaybus dht dht_readinto ds18x20
        onewire onewireio sdcardio touchio imagecapture""",
    "cannot follow a restart": """
        machine.reset machine.soft_reset machine.deepsleep machine.bootloader microcontroller.reset
        supervisor.reload alarm.exit_and_deep_sleep_until_alarms restarts""",
    "has nobody at the other end of USB": """
        input sys.stdin getpass usb_hid usb_midi usb_host usb_video USBDevice""",
    "hangs at MicroPython's UART": "machine.UART",
    "has no radio": " ".join(["_bleio", *inventory.WIFI_MODULES.values()]),
}
_SURE_TO_FAIL = {"start_new_thread", "I2C", "SoftI2C", "STEMMA_I2C"}  # no script does without these
_DO_WITHOUT = "Leave it out to see the lights."


def can_be_emulated(board: Board) -> bool:
    return board.chip == "RP2040" and not board.wifi


def for_missing_module(name: str) -> str:
    others = [runtime for runtime, modules in inventory.MODULES.items() if name in modules]
    if name in OTHER_DRIVERS:
        return f"it is another driver. {MIGRATE}"
    if others:
        return f"see --runtime {others[0]}"
    if name.partition(".")[0] in sys.stdlib_module_names:
        return "only the host's Python has it"
    return "if it is a library, put it beside the script or in lib/ there"


def _lack_at(path: str) -> str | None:
    for lack, names in _NEEDS_A_BOARD.items():
        if any(f".{name}." in f".{path}." for name in names.split()):
            return lack
    return None


def for_refusal(what: str, board: Board, modules: Collection[str], calls: Collection[str]) -> str:
    """The refused call passes through `modules`, and the script makes `calls` before or after."""
    words = what.replace(",", "").split()
    named = {word.partition(".")[0] for word in words}
    if OTHER_DRIVERS & {*named, *modules} or what == "machine.bitstream":
        return f"{MIGRATE}."
    if lack := _lack_at(words[0]):
        return f"That needs a board: the emulator {lack}. {_DO_WITHOUT}"
    if not can_be_emulated(board):
        return f"That needs a board: a {board.name} is not emulated. {_DO_WITHOUT}"
    if later := sorted(_SURE_TO_FAIL & set(calls)):
        return f"The emulator would stop at {later[0]}(), as it {_lack_at(later[0])}. {_DO_WITHOUT}"
    return (
        "Use --firmware UF2 (the fixture's firmware=) to run the script on the real firmware, "
        f"with an image for the {board.name}."
    )
