"""`tm18xx install`: on folders that stand for drives, and on real MicroPython."""

import errno
import itertools
import os
import socket
import sys
from pathlib import Path

import pytest

from bench.startup import PROGRAM, first_frame_us
from helpers.bridge import Parrot, circuitpy, desk, serial_port  # noqa: F401
from helpers.rig import TM1814, FirmwareRig, image
from tm18xx_host import windows
from tm18xx_host.device import prompt
from tm18xx_host.install.drive import DriveDisk
from tm18xx_host.mpy import compiler
from tm18xx_host.paths import library_files
from tm18xx_host.pico.firmware import FirmwarePico

pytestmark = pytest.mark.usefixtures("desk")

PACKAGE = library_files("circuitpython")
OLDER = {
    f"{home}/{name}.py": b"raise SystemError('an older copy')"
    for home in ("/lib/tm18xx", "/tm18xx")
    for name in ("__init__", "_strip", "gone/since")
}
THE_USERS = {"/notes.txt": b"mine", "/lib/other.py": b"theirs", "/lib/tm18xx_mine.py": b"mine"}


def put(drive, files):
    for path, data in files.items():
        (drive / path[1:]).parent.mkdir(parents=True, exist_ok=True)
        (drive / path[1:]).write_bytes(data)


def files_on(drive):
    files = (path for path in drive.rglob("*") if path.is_file() and path.name != "boot_out.txt")
    return {f"/{path.relative_to(drive).as_posix()}": path.read_bytes() for path in files}


def part(files, folder):
    return {path: data for path, data in files.items() if path.startswith(f"{folder}/")}


@pytest.fixture
def drive(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda handle: None)  # for speed
    drive = circuitpy(tmp_path / "CIRCUITPY")
    put(drive, OLDER | THE_USERS)
    return drive


def test_it_finds_the_drive_replaces_older_copies_and_touches_nothing_else(cli, desk, drive):
    desk.drives += [drive.parent, drive]
    desk.plug_in("its console", serial_number="e661")
    desk.plug_in("a debug probe", pid=0xC)
    desk.plug_in("a modem", vid=0x1234)
    status, printed = cli("install")
    assert status == 0, printed
    assert files_on(drive) == PACKAGE | THE_USERS
    assert not any("_micropython" in path for path in PACKAGE)
    assert sorted(os.listdir(drive)) == ["boot_out.txt", "lib", "notes.txt"]
    assert "in place of the copy in /lib/tm18xx and /tm18xx" in printed


@pytest.mark.parametrize("path", ["/tm18xx.py", "/tm18xx/mine.py"])
def test_a_file_of_the_users_that_hides_the_package_is_named_and_kept(cli, tmp_path, path):
    drive = circuitpy(tmp_path / "CIRCUITPY")
    put(drive, {path: b"mine"})
    status, printed = cli("install", "--drive", drive)
    assert (status, "finds your /tm18xx" in printed) == (1, True)
    assert files_on(drive) == PACKAGE | {path: b"mine"}


@pytest.mark.parametrize(
    ("error", "expected"), [(OSError(errno.EIO, "I/O error"), 2), (KeyboardInterrupt(), 130)]
)
def test_cut_short_at_any_step_no_half_is_left_and_it_mends(
    cli, drive, monkeypatch, error, expected
):
    few = dict(list(PACKAGE.items())[:2])
    monkeypatch.setattr("tm18xx_host.install.boards.library_files", lambda runtime: few)
    for step in itertools.count():
        put(drive, OLDER)
        before, calls = files_on(drive), itertools.count()

        def fsync(handle, step=step, calls=calls):
            if next(calls) == step:
                raise error

        monkeypatch.setattr(os, "fsync", fsync)
        status, printed = cli("install", "--drive", drive)
        if status == 0:
            break
        assert (status, "cut short" in printed, "again" in printed) == (expected, True, True)
        assert part(files_on(drive), "/lib/tm18xx") in (part(before, "/lib/tm18xx"), {}, few)
        assert part(files_on(drive), "/tm18xx") in (part(before, "/tm18xx"), {})
        assert cli("install", "--drive", drive)[0] == 0
        assert files_on(drive) == few | THE_USERS
    assert step > (1 if windows.HERE else 10)  # there, only files are flushed


def test_a_disk_that_is_too_full_is_left_as_it_was(cli, drive, monkeypatch):
    monkeypatch.setattr(DriveDisk, "space", lambda self: (1024, 20))
    status, printed = cli("install", "--drive", drive)
    assert (status, "too full" in printed, "are 26 KB" in printed) == (2, True, True)
    assert files_on(drive) == OLDER | THE_USERS


def test_with_room_for_one_copy_the_older_goes_first(cli, drive, monkeypatch):
    put(drive, {"/lib/tm18xx/large.py": bytes(1 << 20)})
    monkeypatch.setattr(DriveDisk, "space", lambda self: (1024, 0))
    seen, write = [], DriveDisk.write
    monkeypatch.setattr(DriveDisk, "write", lambda *a: (seen.append(files_on(drive)), write(*a)))
    assert cli("install", "--drive", drive)[0] == 0
    assert (seen, files_on(drive)) == ([THE_USERS], PACKAGE | THE_USERS)


def test_a_disk_that_fills_up_keeps_the_older_copy(cli, drive, monkeypatch):
    def fsync(handle):
        if os.path.isfile(handle) and len(files_on(drive)) > len(OLDER | THE_USERS) + 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    status, printed = cli("install", "--drive", drive)
    assert (status, "disk is full" in printed) == (2, True)
    assert files_on(drive) == OLDER | THE_USERS


@pytest.mark.parametrize("number", [errno.EROFS, errno.EACCES], ids=["Unix", "Windows"])
def test_a_drive_that_is_read_only(cli, drive, monkeypatch, number):
    def protected(*args, **options):
        raise OSError(number, "The media is write protected")

    for change in ("mkdir", "rmdir", "rename", "unlink"):
        monkeypatch.setattr(Path, change, protected)
    status, printed = cli("install", "--drive", drive)
    assert (status, "is read-only" in printed, "mends" in printed) == (2, True, False)


def test_a_folder_that_windows_will_not_rename(cli, drive, monkeypatch):
    def in_use(*args):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "rename", in_use)
    assert "close whatever has the board's files" in refused(cli, "install", "--drive", drive)


@pytest.mark.parametrize("twins_first", [False, True])
def test_over_a_copy_that_finder_made(cli, drive, monkeypatch, twins_first):
    """As on macOS: each file has a twin that is listed, comes with it and goes with it."""

    def twin(path):
        return Path(path).with_name(f"._{Path(path).name}")

    def with_twin(remove):
        def both(path):
            remove(path)
            if twin(path).exists():
                os.remove(twin(path))

        return both

    def open_with_twin(path, mode="r", *args, **options):
        if "w" in mode:
            open_alone(twin(path), "wb").close()
        return open_alone(path, mode, *args, **options)

    for path in [*(drive / "lib/tm18xx").rglob("*"), *(drive / "tm18xx").rglob("*")]:
        twin(path).write_bytes(bytes(4096))
    open_alone, inside = Path.open, Path.iterdir
    monkeypatch.setattr(Path, "iterdir", lambda path: sorted(inside(path), reverse=not twins_first))
    monkeypatch.setattr(Path, "unlink", with_twin(Path.unlink))
    monkeypatch.setattr(Path, "rmdir", with_twin(Path.rmdir))
    monkeypatch.setattr(Path, "open", open_with_twin)
    status, printed = cli("install", "--drive", drive)
    assert status == 0, printed
    assert files_on(drive) == PACKAGE | THE_USERS


def refused(cli, *args):
    status, printed = cli(*args)
    assert status == 2, printed
    return printed


@pytest.mark.parametrize("command", ["install", "identify", "selftest"])
def test_no_board_one_in_bootsel_and_several(cli, desk, tmp_path, command):
    assert "no board found" in refused(cli, command)
    (tmp_path / "INFO_UF2.TXT").write_text("UF2 Bootloader v3.0\nBoard-ID: RPI-RP2\n")
    desk.drives.append(tmp_path)
    assert "is in BOOTSEL mode" in refused(cli, command)
    desk.plug_in("first")
    desk.plug_in("second")
    printed = refused(cli, command)
    assert all(word in printed for word in ("several boards", "first", "second"))


def test_drives_that_will_not_do(cli, desk, tmp_path):
    assert "not a CircuitPython drive" in refused(cli, "install", "--drive", tmp_path)
    old = circuitpy(tmp_path / "old", version="9.2.6")
    assert "9.2.6 is too old: flash 9.2.7" in refused(cli, "install", "--drive", old)
    other = circuitpy(tmp_path / "other", machine="Adafruit QT Py M0 with samd21e18")
    assert "samd21e18, and tm18xx needs" in refused(cli, "install", "--drive", other)
    desk.drives += [old, other]
    assert f"--drive {old} or --drive {other}" in refused(cli, "install")
    assert files_on(old) == files_on(other) == {}


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        (("micropython", (1, 28, 0), "Module with ESP32", "esp32"), "ESP32, and tm18xx needs"),
        (("micropython", (1, 21, 0), "Pico with RP2040", "rp2"), "1.21.0 is too old: flash 1.22"),
        (("circuitpython", (10, 2, 1), "Pico with rp2040", "RP2040"), "give its path as --drive"),
    ],
)
def test_ports_that_will_not_do(cli, facts, message):
    with serial_port(Parrot(*facts)) as port:
        assert message in refused(cli, "install", "--port", port)


def test_a_port_that_stays_silent(cli, monkeypatch):
    monkeypatch.setattr(prompt, "QUICK_KNOCKS", (0.02,))
    monkeypatch.setattr(prompt, "SLOW_KNOCKS", (0.02,))
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = f"socket://127.0.0.1:{server.getsockname()[1]}"
        assert "does not answer as MicroPython" in refused(cli, "install", "--port", port)


@pytest.mark.skipif(not compiler.installed(), reason="Windows on Arm has no mpy-cross")
@pytest.mark.parametrize(("minor", "processor"), [(2, 4), (3, 7), (3, 11)])
def test_machine_code_suits_the_firmware(minor, processor):
    files = compiler.compile_for(6 | minor << 8 | processor << 10)
    made_for = 4 if processor < 11 else 11
    assert files["/lib/tm18xx/_micropython/pixels.mpy"][:3] == bytes(
        [ord("M"), 6, made_for << 2 | minor]
    )


@pytest.mark.parametrize("mpy", [0, 6 | 3 << 8, 7 | 4 << 10], ids=["none", "no native", "newer"])
def test_firmwares_that_need_the_sources(mpy):
    with pytest.raises(compiler.CannotCompile):
        compiler.compile_for(mpy)


def test_without_mpy_cross_the_sources_serve(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpy_cross", None)
    with pytest.raises(compiler.CannotCompile, match="not installed"):
        compiler.compile_for(6 | 3 << 8 | 4 << 10)


LIST_FILES = """
import os
def walk(top):
    for name, kind, *_ in os.ilistdir(top):
        yield from walk(top + name + "/") if kind == 0x4000 else [top + name]
print(*walk("/"))
"""


def names_on(pico):
    pico.enter_raw_repl()
    return set(pico.exec(LIST_FILES).split())


@pytest.mark.firmware
def test_micropython_from_a_pulled_cable_to_the_first_frame(cli, desk):
    pico = FirmwarePico(image("micropython"))
    pico.install(OLDER | THE_USERS)
    with serial_port(pico, cut_after=12_000) as port:
        assert "cut short" in refused(cli, "install", "--port", port)
    assert names_on(pico) > set(OLDER | THE_USERS)
    with serial_port(pico) as port:
        desk.plug_in(port)
        status, printed = cli("install")
    assert status == 0, printed
    compiled = {path[:-2] + "mpy" for path in library_files("micropython")}
    assert names_on(pico) == compiled | set(THE_USERS)
    assert first_frame_us(pico, PROGRAM.format("")), "main.py sends a frame; `bench` says how soon"


@pytest.mark.firmware
def test_a_micropython_disk_that_fills_up(cli):
    pico = FirmwarePico(image("micropython"))
    # The root has room, so this comes to light only in the writing.
    small = """
import os, rp2
disk = rp2.Flash(start=1 << 20, len=12 * 4096)
os.VfsLfs2.mkfs(disk, progsize=256)
os.mount(os.VfsLfs2(disk, progsize=256), "/lib")
"""
    pico.install({"/boot.py": small.encode()})
    with serial_port(pico) as port:
        assert "disk is full" in refused(cli, "install", "--source", "--port", port)


@pytest.mark.firmware
def test_the_oldest_micropython_gets_its_own_format():
    pico = FirmwarePico(image("micropython_oldest"))
    pico.install(compiler.compile_for(int(pico.exec("import sys; print(sys.implementation._mpy)"))))
    rig = FirmwareRig(pico)
    rig.exec("strip = TM1814(0, 1, gamma=2); strip[0] = (128, 0, 0, 0); strip.show(); strip.wait()")
    assert rig.sent(TM1814)[-1][8:] == b"\0\x40\0\0"
