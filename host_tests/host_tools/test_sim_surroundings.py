"""What a script in `sim` has round it: its drive, its buttons, and the host's clock."""

import os
from pathlib import Path

import pytest

from helpers.rig import RUNTIMES, image
from tm18xx_host import windows
from tm18xx_host.pico.drive import Drive, is_writable
from tm18xx_host.sim import pace
from tm18xx_host.sim.script import Script

MP, CP = RUNTIMES
STRIP = "import time\nfrom tm18xx import TM1809, TM1814\nstrip = TM1809(0, 1)\n"
RED = "strip.fill(0xFF0000); strip.show()\n"
BUTTON = {
    MP: "from machine import Pin\nread = Pin(2, Pin.IN, Pin.PULL_UP).value\n",
    CP: "import board, digitalio\npin = digitalio.DigitalInOut(board.GP2)\n"
    "pin.pull = digitalio.Pull.UP\nread = lambda: pin.value\n",
}
WAITS = "while read(): time.sleep(0.002)\n"


@pytest.fixture(params=[False, pytest.param(True, marks=pytest.mark.firmware)], ids=("", "real"))
def run(request, tm18xx_sim, script):
    """On the virtual Pico and on real firmware. The times of presses count from `start`."""

    def run(runtime, code, seconds=0.1, press=(), **options):
        start = 1.2 if request.param else 0  # for the driver to be compiled
        presses = [f"{pin}@{start + at}+{length}" for pin, at, length in press]
        firmware = image(runtime) if request.param else None
        options.update(runtime=runtime, firmware=firmware, press=presses)
        return tm18xx_sim(script(code), start + seconds, **options)

    return run


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_scripts_folder_is_the_drive(run, script, runtime, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    script(b"abc", "my data/colour.bin")
    script("NAME = __file__", "lib/kit.py")
    code = """
        import kit, os
        os.chdir("my data")
        print(open("colour.bin").read(), os.stat("/my data/colour.bin")[6], os.listdir(), kit.NAME)
        try:
            open("new", "w").close()
        except OSError as error:
            print(error.errno)
        """
    read_only = "30\n" * (runtime == CP)
    assert run(runtime, code).output == f"abc 3 ['colour.bin'] /lib/kit.py\n{read_only}"
    assert os.listdir() == []


@pytest.mark.parametrize(
    "code",
    [
        "open('../kept', 'w')",
        "open(KEPT, 'a').write('x')",
        "import io; io.open('../../new', 'w')",
        "import builtins; builtins.open('../new', 'w')",
        "import uos; uos.remove('../kept')",
        "__import__('os', None, None, []).remove(KEPT)",
        "os.chdir('..'); os.mkdir('../new')",
        "open('a', 'w').close(); os.rename('a', '../kept')",
        "open('to_file', 'r+').write('x')",
        "open('to_nothing', 'w')",
        "os.remove('to_folder/kept')",
        "os.rename('to_folder/kept', 'mine')",
        "os.rename('/', 'mine')",
    ],
)
def test_a_script_cannot_write_outside_its_folder(tm18xx_sim, script, tmp_path, code):
    kept = script("as it was", "kept")
    main = script(f"import os\nKEPT = {str(kept)!r}\n{code}", "drive/main.py")
    for name, target in (("file", kept), ("folder", tmp_path), ("nothing", tmp_path / "new")):
        (main.parent / f"to_{name}").symlink_to(target)
    error = tm18xx_sim(main, 0.01, check=False).error
    assert error is None or "Errno" in error
    assert (sorted(os.listdir(tmp_path)), kept.read_text()) == (["drive", "kept"], "as it was")


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_what_a_script_writes_lands_in_its_folder(tm18xx_sim, script, tmp_path, runtime):
    script("import storage\nstorage.remount('/', readonly=False)", "boot.py")
    tm18xx_sim(script("with open('/log', 'w') as log: log.write('a\\n')"), 0.01, runtime=runtime)
    assert (tmp_path / "log").read_bytes() == b"a\n"


@pytest.mark.parametrize(
    ("code", "left"),
    [
        ("try:\n while True: pass\nexcept: open('kept', 'w').write('new')", "old"),
        ("try:\n try: time.sleep(1)\n finally: pass\nfinally: os.remove('kept')", "old"),
        ("try:\n try: machine.reset()\n finally: pass\nfinally: os.remove('kept')", "old"),
        ("with open('kept', 'w') as f: f.write('a longer'); time.sleep(1); f.write('one')", "old"),
        ("f = open('kept', 'w'); f.write('new'); f.flush(); time.sleep(1)", "new"),
        ("f = open('kept', 'a'); f.write('er'); time.sleep(1)", "older"),
    ],
)
def test_the_end_of_a_run_spoils_no_file(tm18xx_sim, script, code, left):
    kept = script("old", "kept")
    tm18xx_sim(script(f"import os, time\n{code}"), 0.01, check=False)
    assert kept.read_text() == left


def test_the_folders_of_the_hosts_tools_are_not_listed(tm18xx_sim, script):
    for name in (".git/HEAD", "env/pyvenv.cfg", "__pycache__/a", ".state", "data/a"):
        script("", name)
    listed = tm18xx_sim(script("import os; print(*os.listdir())"), 0.01).output
    assert listed == ".state data main.py\n"


@pytest.mark.parametrize("readonly", ["True", "readonly=True", "False", "switch.value"])
def test_a_remount_that_is_read_only_leaves_the_drive_so(script, readonly):
    boot = script(f"storage.remount('/', {readonly})", "boot.py")
    assert is_writable(boot.parent, CP) == ("True" not in readonly)


def test_names_follow_the_boards_rules_on_any_host(script, tmp_path, monkeypatch):
    script("red", "Data/Colour.txt")
    assert Drive(tmp_path, CP).open("data/COLOUR.txt").read() == "red"
    drive = Drive(tmp_path, MP)
    monkeypatch.setattr(windows, "HERE", True)
    for name in ("Data\\Colour.txt", "C:/Colour.txt"):
        with pytest.raises(OSError, match="only / between names"):
            drive.open(name, "w")
    monkeypatch.setattr(Path, "exists", lambda path: True)  # as where case does not count
    with pytest.raises(OSError, match=r"Colour\.txt is another name"):
        drive.open("Data/colour.txt", "w")


def test_a_board_gets_its_data_where_it_lies_and_no_image(script):
    script("#" * 500_000, "RPI_PICO.uf2")
    script("", "settings.txt")
    assert set(Script(script("", "show.py")).drive) == {"/settings.txt", "/show.py"}


def test_a_board_gets_every_file_beside_the_script_unless_they_are_too_many(script):
    for name in ("a.bin", "b.py", "code.py", "kit/c.py", ".git/d", "env/pyvenv.cfg", "env/e.py"):
        script("", name)
    main = Script(script("import kit.c; open('./a.bin'); open('big'); open('\\0')", "show.py"))
    assert set(main.drive) == {"/a.bin", "/b.py", "/lib/code.py", "/kit/c.py", "/show.py"}
    script("#" * 500_000, "big")
    assert main.drive is None
    assert (set(main.imported), set(main.named_files)) == ({"/kit/c.py"}, {"/a.bin"})


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_pin_is_pressed_and_let_go(run, runtime):
    code = STRIP + BUTTON[runtime] + WAITS + RED
    code += "while not read(): pass\nstrip.fill(0xFF); strip.show()\ntime.sleep(9)"
    result = run(runtime, code, press=[("GP2", 0.02, 0.05)])
    red, blue = (result.seconds - picture.seconds for picture in result.strip.pictures)
    assert (red, blue) == pytest.approx((0.08, 0.03), abs=0.008)
    assert result.warnings == []


def test_the_fixture_takes_one_press_and_warns_of_a_late_one(tm18xx_sim, script):
    main = script(STRIP + BUTTON[MP] + WAITS + RED)
    assert tm18xx_sim(main, 0.05, press="2@0.02").strip.pixels == [(255, 0, 0)]
    (late,) = tm18xx_sim(main, 0.05, press="2@0.06").warnings
    assert "the press at 0.06 s is beyond the run" in late


@pytest.mark.parametrize(
    ("press", "said"),
    [
        ("3@0.03", "the script did not read GP3"),
        ("2@0+0.01", "was over before the script read GP2, at 0.02 s"),
        ("2@0.03+0.01", "hold it longer, as in 2@0.03+1"),
        ("2@0.09", "came after the script last read GP2, at 0.08 s"),
    ],
)
def test_a_press_that_the_script_misses_is_warned_of(tm18xx_sim, script, press, said):
    code = "import time\n" + BUTTON[MP] + "time.sleep(0.02)\nwhile read(): time.sleep(0.03)"
    assert said in tm18xx_sim(script(code), 0.1, press=press).warnings[0]


@pytest.mark.firmware
def test_a_press_while_the_firmware_compiles_is_warned_of(tm18xx_sim, script):
    code = "from tm18xx import TM1829\nTM1829(0, 300, max_ma=2000)\n"
    main = script(code + BUTTON[MP] + "read()")
    unseen, short = tm18xx_sim(main, 0.2, firmware=image(MP), press="2@0.05").warnings
    assert ("did not read GP2" in unseen, "more seconds" in short) == (True, True)


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_script_may_exit(run, runtime):
    result = run(runtime, "import sys; print('bye'); sys.exit()")
    assert (result.output, result.error, result.warnings) == ("bye\n", None, [])


def test_presses_that_meet_are_one(tm18xx_sim, script):
    main = script("machine.Pin(2, machine.Pin.IN).irq(lambda pin: print(pin.irq().flags()))")
    assert tm18xx_sim(main, 1, press=["2@0.7", "2@0.8"]).output == "8\n4\n"


def test_interrupts_see_their_own_edges_one_at_a_time(run):
    code = """
        from machine import Pin
        def both(pin):
            print("both", pin.irq().flags())
            while not pin.value(): pass
            print("done")
        Pin(2, Pin.IN, Pin.PULL_UP).irq(both)
        Pin(3, Pin.IN, Pin.PULL_DOWN).irq(lambda pin: print("rise", pin.value()), Pin.IRQ_RISING)
        while True: pass
        """
    output = run(MP, code, press=[(2, 0.01, 0.02), (3, 0.02, 0.03)]).output
    assert output.splitlines() == ["both 4", "done", "rise 1", "both 8", "done"]


def test_an_interrupt_outlives_its_script(run):
    code = """
        from machine import Pin
        def pressed(pin):
            import random
            for turns in range(100_000):
                if pin.value():
                    return print("let go", random.randint(1, 1))
        Pin(2, Pin.IN, Pin.PULL_UP).irq(pressed, Pin.IRQ_FALLING)
        """
    assert run(MP, code, press=[(2, 0.01, 0.02)]).output == "let go 1\n"


def test_keypad_sees_presses(run):
    code = """
        import board, keypad
        keys = keypad.Keys((board.GP2, board.GP3), value_when_pressed=False, interval=0.005)
        while True:
            if event := keys.events.get():
                print(event.key_number, event.pressed)
        """
    output = run(CP, code, press=[(3, 0.01, 0.04), (2, 0.03, 0.04)]).output
    assert output.splitlines() == ["1 True", "0 True", "1 False", "0 False"]


def test_a_key_of_a_matrix_is_its_row_and_its_column(cli, script):
    code = """
        import board, keypad, time
        keys = keypad.KeyMatrix((board.SW_A, board.SW_B), (board.A0, board.A1))
        time.sleep(0.5)
        print(keys.events.get(), keys.events.get(), keys.events.get())
        """
    presses = ("--press", "sw_b@0.1", "--press", "26@0.1")
    printed = cli("sim", script(code), "--board", "plasma2040", *presses)[1]
    assert "<Event: key_number 2 pressed> <Event: key_number 2 released> None" in printed


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_run_that_shows_nothing_says_why(run, runtime):
    code = STRIP + "strip.blit(b'abc')\n" + BUTTON[runtime] + "read()\n"
    unshown, unpressed = run(runtime, code + (WAITS if runtime == MP else "")).warnings
    assert unshown.startswith("pixels were set and never shown")
    assert "GP2 was read and never pressed: try --press 2@" in unpressed


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize(
    ("code", "ending"),
    [
        ("with TM1814(1, 1) as other: other.blit(b'abcd'); time.sleep(1)", "auto_write=True"),
        ("from tm18xx.compat import Neopixel; Neopixel(1, None, 1).fill((9, 0, 0))", "=True"),
        ("strip.brightness = 0.5; strip.fill(1); strip.show()", "leave no light of them"),
        ("strip.fill(0); strip.show()", None),
        (RED + "strip.fill(0xFF)", None),
    ],
)
def test_only_a_dark_run_with_pixels_set_is_warned_of(tm18xx_sim, script, runtime, code, ending):
    warnings = tm18xx_sim(script(STRIP + code), 0.02, runtime=runtime).warnings
    assert [text.endswith(ending) for text in warnings] == [True] * bool(ending)


@pytest.mark.firmware
def test_firmware_says_when_the_image_is_for_another_board(tm18xx_sim, script):
    code = "import machine, neopixel; neopixel.NeoPixel(machine.Pin(15), 1).write()"
    other, migrate = tm18xx_sim(script(code), 0.1, board="plasma2040", firmware=image(MP)).warnings
    assert "is for the Raspberry Pi Pico, and not for the Plasma 2040" in other
    assert "docs/migrating.md" in migrate


class Clock:
    """The host's, on which each look takes `cost`."""

    now = slept = cost = 0

    def monotonic(self):
        self.now += self.cost
        return self.now

    def sleep(self, seconds):
        self.now += seconds
        self.slept += seconds


@pytest.mark.parametrize(
    ("runtime", "module"),
    [
        (MP, "import socket"),
        (CP, "import socketpool, wifi; socket = socketpool.SocketPool(wifi.radio)"),
    ],
)
def test_time_is_real_while_a_socket_is_open(tm18xx_sim, script, monkeypatch, runtime, module):
    code = f"import time\n{module}\ntime.sleep(1)\n"
    code += "udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)\ntime.sleep(2)\nudp.close()\n"
    monkeypatch.setattr(pace, "time", clock := Clock())
    result = tm18xx_sim(script(code), 4, board="pico_w", runtime=runtime)
    assert (clock.slept, result.warnings) == (pytest.approx(2, abs=0.03), [])
    clock.cost = 0.03  # for each 10 ms of the board's
    (warning,) = tm18xx_sim(script(code), 4, board="pico_w", runtime=runtime).warnings
    assert "fell 3.9 s behind real time in the 2.0 s" in warning
