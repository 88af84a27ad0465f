"""What a board would refuse fails in `sim`. What it would run runs, or is refused by name."""

import ast
import os
import signal
import sys

import pytest

from helpers.rig import RUNTIMES, image
from tm18xx_host.pico import inventory
from tm18xx_host.sim.run import Simulation
from tm18xx_host.sim.terminal import LiveView

MP, CP = RUNTIMES
RED = "from tm18xx import TM1809\nstrip = TM1809(0, 1)\nstrip.fill(0xFF0000)\nstrip.show()\n"


@pytest.fixture
def run(tm18xx_sim, script):
    return lambda code, runtime=MP, seconds=0.05, **options: tm18xx_sim(
        script(code), seconds, runtime=runtime, check=False, **options
    )


@pytest.mark.parametrize(
    ("runtime", "code", "named"),
    [
        (MP, b"\xef\xbb\xbfimport time", "line 1\n    import time\nSyntaxError"),
        (CP, b"\xef\xbb\xbfimport time", "byte-order mark"),
        (MP, "x = 1\nmatch x:\n case 1: pass", "line 2\n    match x:\nSyntaxError"),
        (MP, "print([*range(3), 4])", "SyntaxError"),
        (CP, "@micropython.viper\ndef f(): pass", "SyntaxError"),
        (MP, "import dataclasses", "only the host's Python has it"),
        (MP, "import numpy", "ImportError"),
        (MP, "import board", "see --runtime circuitpython"),
        (MP, "import keypad", "ImportError"),
        (CP, "import neopixel", "docs/migrating.md"),
        (CP, "import simpleio", "put it beside the script"),
        (MP, "import ulab", "see --runtime circuitpython"),
        (MP, "import time; time.sleep_ms(1000 / 8)", "can't convert float to int"),
        (CP, "open('log.txt', 'w')", "boot.py must call storage.remount()"),
        (CP, "import adafruit_blinka", "ImportError"),
        (CP, "import utime", "ImportError"),
        (MP, "import os.path", "ImportError"),
        (MP, "import urequests", "try --board pico_w"),
        (MP, "import random; random.shuffle", "AttributeError"),
        (MP, "from collections import Counter", "ImportError"),
        (CP, "import time; time.gmtime", "AttributeError"),
        (CP, "from math import log10", "ImportError"),
        (MP, "exit()", "NameError"),
        (MP, RED + "strip.buf[::3] = b'a'", "only slices with step=1"),
        (CP, "machine", "NameError"),
        (CP, "import board; board.D6", "a Pico has no board.D6, only GP0, "),
        (MP, "machine.WDT(timeout=9000)", "timeout exceeds 8388"),
        (CP, "import board, keypad; keypad.KeyMatrix([board.GP1], [board.GP1])", "duplicate pins"),
    ],
)
def test_what_a_board_would_refuse_fails(run, runtime, code, named):
    result = run(code, runtime)
    assert (named in result.error, result._refused) == (True, False), result.error


def test_a_module_of_the_users_is_held_to_the_same_rules(run, script):
    script(b"\xef\xbb\xbfRED = 1", "colours.py")
    assert 'colours.py", line 1' in run("import colours").error


@pytest.mark.parametrize(
    ("runtime", "code", "printed"),
    [
        (MP, "print(machine.Pin(25), rp2.PIO.JOIN_TX)", "Pin(GPIO25) 1"),
        (MP, "import utime; print(utime.gmtime())", "(2021, 1, 1, 0, 0, 0, 4, 1)"),
        (CP, "import time; print(time.localtime().tm_year, time.time())", "2000 946684800"),
        (
            MP,
            "import time; machine.RTC().datetime((2024, 2, 29, 0, 23, 5, 6, 0))\n"
            "print(time.localtime(), machine.RTC().datetime())",
            "(2024, 2, 29, 23, 5, 6, 3, 60) (2024, 2, 29, 3, 23, 5, 6, 0)",
        ),
        (MP, "@rp2.asm_pio()\ndef idle(): nop()\nprint('assembled')", "assembled"),
        (MP, "from machine import I2C\nimport _thread, neopixel\nprint('unused')", "unused"),
        (MP, "N = const(2)\n@micropython.native\ndef f(x: List): return x\nprint(f(N))", "2"),
        (
            MP,
            "@micropython.viper\ndef f(to: ptr8): to[0] = 257\nb = bytearray(1); f(b); print(b[0])",
            "1",
        ),
        (
            MP,
            "@micropython.viper\ndef f(to: ptr8): ptr16(uint(to) + 2)[1] = 7\n"
            "b = bytearray(6); f(b); print(list(b))",
            "[0, 0, 0, 0, 7, 0]",
        ),
        (MP, b"print(1)  # gr\xfcn\r\n", "1"),
        (MP, "import ustruct; print(ustruct.unpack('B', b'ab'))", "(97,)"),
        (MP, RED + "strip.buf[0] = 300; print(strip[0])", "(44, 0, 0)"),
        (MP, "import micropython\n@micropython.native\ndef f(): print(1)\nf()", "1"),
        (
            CP,
            RED
            + "import ulab.numpy as np; strip[:] = np.arange(3, dtype=np.uint8); print(strip[0])",
            "(0, 1, 2)",
        ),
        (MP, "import os; print(os.uname().sysname)", "rp2"),
        (MP, "p = machine.PWM(machine.Pin(2), freq=50); p.duty_u16(9); print(p.duty_u16())", "9"),
        (MP, "import micropython; micropython.schedule(print, 'soon')", "soon"),
        (
            CP,
            "import board, keypad\n"
            "with keypad.Keys([board.GP5], value_when_pressed=False) as k: print(k.events.get())",
            "None",
        ),
        (CP, "import analogio, board; print(analogio.AnalogIn(board.A0).value)", "32768"),
        (
            CP,
            "from rainbowio import colorwheel as c;print([hex(c(p)) for p in (1, 85, 255.5, 426)])",
            "['0xfc0300', '0xff00', '0xff0000', '0xff']",
        ),
    ],
)
def test_what_a_board_would_run_runs(run, runtime, code, printed):
    result = run(code, runtime)
    assert (result.error, result.output) == (None, printed + "\n")


def test_a_module_may_be_imported_by_a_call(run, script):
    script("A = 1", "fire.py")
    assert run("print(__import__('fire', globals(), locals(), [], 0).A)").output == "1\n"


def test_a_poll_waits_until_there_is_something(run):
    code = "import select, sys; p = select.poll(); p.register(sys.stdin, select.POLLIN)\n"
    assert run(code + "print(p.poll(1)); print(p.poll())").output == "[]\n"


def test_each_board_has_its_own_names_for_pins(run):
    code = "import board\nprint(board.D6, board.SDA, hasattr(board, 'GP6'))"
    assert run(code, CP, board="scorpio").output == "board.D6 board.SDA False\n"
    code = "import board, digitalio\ndigitalio.DigitalInOut(board.LED).switch_to_output(True)"
    assert run(code, CP, board="pico_w").error is None


def test_modules_and_files_are_found_as_on_a_board(run, script):
    script("A = 1", "plain/a.py")
    script("B = 2", "more/b.py")
    script("def late(): return __import__('c', None, None, True, 1).C", "lib/kit/__init__.py")
    script("C = 3", "lib/kit/c.py")
    script("four", "data.txt")
    code = "import sys, kit\nfrom plain import a\nsys.path.append('/more')\nimport b\n"
    assert run(code + "print(a.A, b.B, kit.late(), open('/data.txt').read())").output == (
        "1 2 3 four\n"
    )


@pytest.mark.parametrize(
    ("runtime", "code", "named"),
    [
        (MP, "import _thread; _thread.start_new_thread(print, ())", "_thread.start_new_thread"),
        (MP, "try: machine.reset()\nexcept: pass", "machine.reset"),
        (MP, "import time; machine.WDT(timeout=5); time.sleep(1)", "not fed for 5 ms"),
        (MP, "@rp2.asm_pio()\ndef own(): nop()\nrp2.StateMachine(1, own)", "PIO program own"),
        (MP, "machine.Pin(1, machine.Pin.OPEN_DRAIN)", "machine.Pin.OPEN_DRAIN"),
        (MP, "from neopixel import NeoPixel\nclass Ring(NeoPixel): pass", "neopixel.NeoPixel"),
        (MP, "input()", "input"),
        (MP, "import compiled", "compiled.mpy"),
        (CP, "import board; board.STEMMA_I2C()", "board.STEMMA_I2C"),
        (CP, "import supervisor; supervisor.runtime.autoreload = 0", "runtime.autoreload"),
        (CP, "import microcontroller as m; print(m.cpu.temperature)", "cpu.temperature"),
        (CP, "import rp2pio; rp2pio.StateMachine(b'', 0, first_in_pin=1)", "first_in_pin"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(cli, script, runtime, code, named):
    script(b"M", "lib/compiled.mpy")
    status, printed = cli("sim", script(f"{code}\nprint('went' + 'on')"), "--runtime", runtime)
    refusal = printed.partition("Not modelled: ")[2]
    assert (status, named in refusal) == (2, True), printed
    assert 'main.py", line' in printed
    assert "wenton" not in printed


@pytest.mark.parametrize(
    ("board", "code", "advice"),
    [
        ("pico", "machine.SPI(0)", "--firmware UF2"),
        ("plasma2040", "machine.SPI(0)", "with an image for the Plasma 2040"),
        ("pico2", "machine.SPI(0)", "a Pico 2 is not emulated"),
        ("pico_w", "import ntptime; ntptime.settime()", "has no radio"),
        ("pico", "machine.I2C(1).writeto(0x3C, b'')", "nothing attached"),
        ("pico", "machine.SPI(0); machine.I2C(1)", "would stop at I2C()"),
        ("pico", "import _thread as t; t.allocate_lock(); t.start_new_thread(id, ())", "one core"),
        ("pico", "import time; machine.WDT(timeout=5); time.sleep(1)", "cannot follow a restart"),
        ("pico", "machine.UART(0)", "hangs at"),
        ("pico", "input()", "nobody at the other end"),
        ("pico", "import neopixel; neopixel.NeoPixel(machine.Pin(0), 8)", "docs/migrating.md"),
        ("pico", "import adafruit_neopxl8", "docs/migrating.md"),
    ],
)
def test_advice_leads_somewhere(run, script, board, code, advice):
    script("import machine; machine.SPI(0)", "adafruit_neopxl8.py")
    error = run(code, board=board).error
    assert advice in error
    assert ("--firmware" in error) == (code == "machine.SPI(0)" and board != "pico2")


def test_only_syntax_that_the_host_takes_is_blamed_on_the_board(run):
    assert "board's compiler" in run("print([*range(3), 4])").error
    assert run("def (").error.endswith("SyntaxError: invalid syntax\n")


def test_without_mpy_cross_the_host_checks_the_syntax(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "mpy_cross", None)
    assert run("print([*range(2), 4])").output == "[0, 1, 4]\n"
    result = run("pass\ndef (")
    assert ("line 2\n    def (\nSyntaxError" in result.error, result._refused) == (True, False)


@pytest.mark.parametrize(("colorterm", "red"), [("", "5;196"), ("truecolor", "2;255;0;0")])
def test_apples_terminal_gets_the_colours_that_it_has(run, monkeypatch, capsys, colorterm, red):
    monkeypatch.setenv("TERM_PROGRAM", "Apple_Terminal")
    monkeypatch.setenv("COLORTERM", colorterm)
    LiveView().draw(run(RED), 0)
    assert f"\x1b[48;{red}m" in capsys.readouterr().out


def test_a_script_that_catches_everything_ends_at_its_first_refusal(run):
    assert run("while True:\n try: machine.reset()\n except: pass").error.count("Not modelled") == 1


def test_a_watchdog_that_is_fed_lets_the_script_run(run):
    code = "import time\ndog = machine.WDT(timeout=5)\nwhile True: dog.feed(); time.sleep_ms(4)"
    assert run(code).error is None


def test_asyncio_as_micropython_has_it(run):
    result = run("""
        import uasyncio as asyncio
        flag = asyncio.ThreadSafeFlag()
        async def fail():
            raise ValueError
        async def main():
            try:
                await asyncio.create_task(fail())
            except ValueError:
                print("caught")
            await flag.wait()
            try:
                await asyncio.wait_for_ms(flag.wait(), 5)
            except asyncio.TimeoutError:
                print("cleared")
        machine.Timer(period=2, mode=machine.Timer.ONE_SHOT, callback=lambda _: flag.set())
        asyncio.create_task(main())
        asyncio.get_event_loop().run_forever()
        """)
    assert (result.error, result.output) == (None, "caught\ncleared\n")


@pytest.mark.parametrize(
    "start",
    [
        "async def task(): 1 / 0\nasyncio.create_task(task())",
        "machine.Timer(period=1, callback=lambda _: 1 / 0)",
    ],
)
def test_an_exception_in_the_background_fails_the_run_but_not_the_script(run, start):
    result = run(f"import asyncio\n{start}\nasyncio.run(asyncio.sleep_ms(9))\nprint('went on')")
    assert ("ZeroDivisionError" in result.error, result.output) == (True, "went on\n")
    assert result.error.count('File "') == 1


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("machine.Timer(period=1, callback=lambda _: sys.exit())", "SystemExit"),
        ("async def main(): raise asyncio.CancelledError\nasyncio.run(main())", "CancelledError"),
    ],
)
def test_what_is_no_exception_fails_the_run_and_not_the_tool(run, code, error):
    assert error in run(f"import asyncio, sys\n{code}").error


def test_a_time_that_was_not_simulated_is_an_error(run):
    strip = run(RED, seconds=0.3).strip
    assert strip.at(0.1 + 0.2) == strip.pixels == [(255, 0, 0)]
    with pytest.raises(ValueError, match=r"at\(0.31\) is beyond the 0.3 s"):
        strip.at(0.31)


def test_outputs_are_checked_before_the_run(cli, script, tmp_path, capsys):
    path = script("print('r' + 'an')")
    (tmp_path / "link.vcd").symlink_to(path)
    for option, name, named in (
        ("--gif", "main.py", "would overwrite the script"),
        ("--vcd", "link.vcd", "would overwrite the script"),
        ("--gif", "a.mp4", "only .gif files"),
    ):
        status, printed = cli("sim", path, option, tmp_path / name)
        assert (status, named in printed, "ran" in printed.split()) == (2, True, False)
    for name in ("none/a.vcd", "a" * 300 + ".vcd"):
        with pytest.raises(SystemExit):
            cli("sim", path, "--vcd", tmp_path / name)
        assert "cannot write" in capsys.readouterr().err
    assert sorted(os.listdir(tmp_path)) == ["link.vcd", "main.py"]
    assert path.read_text() == "print('r' + 'an')"


def test_ctrl_c_gives_the_summary_and_the_files_so_far(cli, script, tmp_path, monkeypatch):
    def with_ctrl_c(self, run=Simulation.run):
        self.on_print = lambda text: signal.raise_signal(signal.SIGINT)
        return run(self)

    monkeypatch.setattr(Simulation, "run", with_ctrl_c)
    code = RED + "import time\ntime.sleep(0.105)\nprint()\nwhile True:\n try: time.sleep(1)\n"
    vcd, gif = tmp_path / "a.vcd", tmp_path / "a.gif"
    path = script(code + " except KeyboardInterrupt: pass")
    status, printed = cli("sim", path, "--seconds", 9, "--vcd", vcd, "--gif", gif)
    assert (status, "interrupted at 0.11 s of 9" in printed) == (130, True)
    assert "0 pulse" in printed
    assert gif.read_bytes().startswith(b"GIF")
    assert "ff0000" in cli("check", vcd, "--chip", "TM1809")[1]


@pytest.mark.firmware
@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_inventory_is_the_real_firmwares(tm18xx_sim, script, runtime):
    listed = {**inventory.MODULES[runtime], "builtins": inventory.BUILTINS[runtime]}
    listed = {name: names.split() for name, names in listed.items()}
    if runtime == CP:
        for name in ("asyncio", *inventory.EXTRAS.split()):
            del listed[name]
    script(f"LISTED = {listed}", "listed.py")
    code = """
        import time
        wrong = []
        for name, names in __import__("list" + "ed").LISTED.items():
            try:
                module = __import__(name)
            except ImportError:
                wrong.append(name)
                continue
            wrong += [name + "." + each for each in names if not hasattr(module, each)]
        print((wrong, time.localtime()[0]))
        import _thread
        _thread.start_new_thread(print, ())
        """
    result = tm18xx_sim(script(code), 5, firmware=image(runtime), check=False)
    assert ("has one core" if runtime == MP else "ImportError") in result.error
    assert ast.literal_eval(result.output) == ([], 2021 if runtime == MP else 2000)
