"""Which files go to which kind of board, and what the user is told. Each gives an exit status."""

from contextlib import closing
from pathlib import Path

from tm18xx_host.console import Progress, plain
from tm18xx_host.device.find import Drive, drive_of, drives
from tm18xx_host.device.firmware import Firmware
from tm18xx_host.device.repl import connect
from tm18xx_host.errors import UserError
from tm18xx_host.install.drive import DriveDisk
from tm18xx_host.install.flash import FlashDisk
from tm18xx_host.install.replace import HOME, Disk, replace
from tm18xx_host.mpy import compiler
from tm18xx_host.paths import library_files


def to_drive(drive: Drive) -> int:
    firmware = Firmware("circuitpython", drive.version, drive.machine)
    firmware.check()
    disk = DriveDisk(drive.path)
    if not disk.is_writable():
        raise UserError(
            f"{drive.path} is read-only. If boot.py calls storage.remount, start the board in safe "
            "mode; or else plug it in again. Then run `tm18xx install` again"
        )
    return _install(disk, library_files(firmware.runtime), firmware, drive.path)


def to_port(port: str, source: bool) -> int:
    with connect(port) as repl:
        firmware = repl.firmware
        if firmware.runtime == "micropython":
            files = library_files(firmware.runtime)
            try:
                files = files if source else compiler.compile_for(firmware.mpy)
            except compiler.CannotCompile as error:
                print(f"Using the sources, which start far slower, as {error}.")
            return _install(FlashDisk(repl), files, firmware, repl.port)
    if drive := drive_of(repl.port):
        return to_drive(drive)
    known = " or ".join(f"--drive {drive.path}" for drive in drives())
    raise UserError(
        f"the board at {port} runs CircuitPython, which takes files by its drive: "
        + (f"give {known}" if known else "mount CIRCUITPY, and give its path as --drive")
    )


def _install(disk: Disk, files: dict[str, bytes], firmware: Firmware, where: str | Path) -> int:
    print(f"Found {firmware} on a {plain(firmware.machine)}, at {where}.", flush=True)
    with closing(Progress("copying")) as progress:
        outcome = replace(disk, files, progress)
    kind = Path(next(iter(files))).suffix
    older = f", in place of the copy in {' and '.join(outcome.replaced)}" * bool(outcome.replaced)
    print(f"Installed {len(files)} {kind} files in {HOME}{older}.")
    for path in outcome.in_the_way:
        print(f"But `import tm18xx` finds your {path} on the board first: rename that.")
    if not outcome.in_the_way:
        print("Next, `tm18xx identify` finds out what strip you have.")
    return 1 if outcome.in_the_way else 0
