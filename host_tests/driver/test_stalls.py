"""No wait is without an end: hardware that other code stops, halted DMA, a wrong emulator."""

from types import SimpleNamespace

import pytest
from rp2040py.peripherals.dma import READ_ERROR

from helpers.rig import TM1804, TM1814, FirmwareRig, VirtualRig, firmware_pico, image
from tm18xx_host.pico import firmware
from tm18xx_host.pico.silicon import DMA_BASE, PIO_BASES
from tm18xx_host.twin.chips import MS
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import wire_bytes

COLOUR = (1, 2, 3, 4)
STOPPED = "RuntimeError: the output on GP0 has stopped: other code has probably stopped"


def stop_pio(rig):
    for base in PIO_BASES[:2]:
        rig.silicon.mcu.write_uint32(base, 0)


def stop_dma(rig):
    for channel in range(12):
        control = DMA_BASE + 0x40 * channel + 0x10
        rig.silicon.mcu.write_uint32(control, rig.silicon.mcu.read_uint32(control) & 0xFFFFFE)


def last_frame(rig, chip, pin=0):
    return [frame.data for frame in decode(rig.trace(pin), chip) if not frame.cut_end][-1]


@pytest.mark.parametrize("stop", [stop_pio, stop_dma])
@pytest.mark.parametrize(
    ("options", "use"),
    [
        ("keep_alive=False", "for _ in range(3): strip.show()"),
        ("keep_alive=False", "strip.show(); strip.wait()"),
        ("", "for _ in range(2): strip.show()"),
        ("", "strip.show()\nwhile strip.busy: pass"),
        ("dither=True", "strip.show(); strip.wait()"),
    ],
)
def test_a_wait_gives_up_and_deinit_still_frees_everything(rig, stop, options, use):
    rig.exec(f"strip = TM1814(0, 20, {options}); strip.show(); strip.wait()")
    loop_ns = 1000 * rig.eval("strip.frame_us * strip.dither_frames")
    stop(rig)
    start = rig.silicon.now
    assert rig.fails(use).startswith(STOPPED)
    # CircuitPython first compiles the code that looks for a bus error.
    assert 2 * loop_ns < rig.silicon.now - start < 4 * loop_ns + 80 * MS
    rig.exec("strip.deinit()", seconds=0.2)
    assert rig.real or (rig.pico.sdk.channels, sum(rig.pico.sdk.used_words)) == (set(), 0)
    rig.exec(f"strip = TM1814(0, 1); strip.fill({COLOUR}); strip.show(); strip.wait()")
    assert last_frame(rig, TM1814) == wire_bytes(TM1814, [COLOUR])


def test_the_compat_class_notices_too(rig):
    rig.exec("from tm18xx.compat import TM1814PixelBackground as Strip; strip = Strip(0, 2)")
    stop_pio(rig)
    assert rig.fails("while True: strip.fill(1)").startswith(STOPPED)


def test_it_is_no_stall_when_dma_takes_each_snapshot_just_before_the_next_comes(micropython):
    micropython.exec("""
        from tm18xx.compat import TM1814PixelBackground as Strip
        strip = Strip(0, 2)
        strip.wait()
        link = strip._pixel_output.transport()
        link.pending = lambda: link._waits_if(True)  # as it looks from there
        for level in range(60):
            strip.fill(level)
            time.sleep_us(1130)
        del link.pending
        strip.wait()
        """)
    assert last_frame(micropython, TM1814) == wire_bytes(TM1814, [(0, 0, 59, 0)] * 2)


@pytest.mark.parametrize("stop", [stop_pio, stop_dma])
def test_the_exit_hook_does_not_hold_up_a_reload(circuitpython, stop):
    rig = circuitpython
    rig.exec("strips = TM1814(0, 20), TM1804(1, 1000); strips[1].show()")
    stop(rig)
    if rig.real:
        rig.spoilt = True  # the firmware frees a state machine, but leaves it running
        rig.pico.send(b"\x04")
        assert b"Traceback" not in rig.pico.expect(b"soft reboot", 1)
        rig.pico.enter_raw_repl()
    else:
        with rig.pico.limit(0.5):
            rig.pico.soft_reset()
    assert {0, 1} <= rig.silicon.floating


def test_a_slower_clock_is_no_stall(rig):
    rig.set_clock(250_000_000)
    rig.exec("strip = TM1804(0, 1000); strip.show()")
    rig.set_clock(48_000_000)
    assert rig.exec("strip.wait(); print(strip.busy)") == "False\n"


def test_a_cpu_that_is_held_up_is_no_stall():
    rig = VirtualRig("circuitpython")
    rig.exec("import microcontroller; strip = TM1814(0, 100)")
    mask = rig.pico.globals["microcontroller"]

    def flash_write():
        mask.disable_interrupts()
        rig.pico.spend(0.1)
        mask.enable_interrupts()

    rig.pico.timers[flash_write] = rig.pico.seconds + 0.002
    rig.exec(f"strip.fill({COLOUR}); strip.show(); strip.show(); strip.wait()")
    assert rig.pico.seconds > 0.1
    assert last_frame(rig, TM1814) == wire_bytes(TM1814, [COLOUR] * 100)


def halt_with_a_bus_error(rig, monkeypatch):
    """As the SDK's dma.h has it. rp2040py has the flag, but starts a channel in spite of it."""
    dma = rig.silicon.mcu.dma
    rig.silicon.catch_up()
    halted = [channel for channel in dma.channels if channel.active]
    for channel in halted:

        def start(channel=channel, start=channel.start):
            if not channel._ctrl & READ_ERROR:
                start()

        monkeypatch.setattr(channel, "start", start)
        channel.abort()
        channel._ctrl |= READ_ERROR
        dma.int_raw |= 1 << channel.index
    dma.check_interrupts()
    assert len(halted) == 2


def test_strips_recover_from_a_flash_write_that_took_psram_away(circuitpython, monkeypatch):
    rig = circuitpython
    rig.exec("strips = TM1814(0, 200), TM1804(1, 300); strips[1].show()")
    rig.idle(0.001)
    halt_with_a_bus_error(rig, monkeypatch)
    rig.exec(f"for strip in strips: strip.fill({COLOUR}); strip.show(); strip.wait()")
    assert last_frame(rig, TM1814) == wire_bytes(TM1814, [COLOUR] * 200)
    assert last_frame(rig, TM1804, 1) == wire_bytes(TM1804, [COLOUR] * 300)
    rig.forget()
    rig.idle(0.02)
    assert rig.sent(TM1814), "it refreshes again"


def test_a_new_strip_revives_a_channel_that_was_left_halted(circuitpython, monkeypatch):
    rig = circuitpython
    rig.exec("from tm18xx._transport import live; strips = TM1814(0, 200), TM1814(1, 200)")
    halt_with_a_bus_error(rig, monkeypatch)
    rig.exec("while live: live[0].close()")  # as a reload does
    for pin in (0, 1):
        rig.exec(f"strip = TM1814({pin}, 1); strip.fill({COLOUR}); strip.show(); strip.wait()")
        assert last_frame(rig, TM1814, pin) == wire_bytes(TM1814, [COLOUR])


def test_a_live_channel_that_shows_its_neighbours_fifo_is_not_taken_for_a_leftover(monkeypatch):
    rig = VirtualRig("micropython", version=(1, 26, 1))
    rig.exec("running = TM1814(0, 1, state_machine=1)")
    channel = rig.silicon.mcu.dma.channels[0]
    read = channel.read_uint32
    # RP2040-E12: WRITE_ADDR reads 4 too low.
    monkeypatch.setattr(channel, "read_uint32", lambda offset: read(offset) - 4 * (offset == 4))
    rig.exec("TM1804(1, 1, state_machine=0)")
    rig.forget()
    rig.idle(0.002)
    assert rig.sent(TM1814)


@pytest.mark.firmware
@pytest.mark.parametrize("name", ["micropython", "micropython_oldest"])
def test_on_rp2040py_without_any_correction(name, monkeypatch):
    flash = firmware_pico(name).flash

    class Uncorrected(SimpleNamespace):
        def __init__(self, mcu, clocks, hz):
            super().__init__(hz=hz, catch_up=lambda: None, clock=mcu.clock)
            mcu.simulator = self

        now = property(lambda self: self.clock.nanos)

    monkeypatch.setattr(firmware, "Silicon", Uncorrected)
    pico, changes = firmware.FirmwarePico(image(name), flash), []
    assert pico.rp2040.read_uint32(DMA_BASE + 0x444) == 0xFFFF_FFFF  # CHAN_ABORT
    rig = FirmwareRig(pico)
    rig.exec("strip = TM1804(0, 3); other = TM1814(1, 1)", seconds=1)
    pico.rp2040.gpio[0].add_listener(lambda state, was: changes.append(state))
    rig.exec("strip.show(); strip.wait(); other.deinit()", seconds=1)
    assert len(changes) == 2 * 3 * 24
