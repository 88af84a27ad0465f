"""`make captures`: records captures/ again, from both real firmwares, for every chip mode."""

from helpers.rig import (
    MODES,
    ROOT,
    RUNTIMES,
    USUAL,
    FirmwareRig,
    exit_without_images,
    firmware_pico,
)
from tm18xx_host.capture.vcd import write_vcd
from tm18xx_host.check.selftest import capture_facts, pattern

CAPTURES = ROOT / "host_tests/captures"


def record(rig, chip):
    """The pattern, with idle time before and after. The four usual chips also show a reset."""
    pixels = pattern(chip)
    rig.exec(f"strip = {chip.name}(0, {len(pixels)}, khz={chip.khz}, keep_alive=False)")
    rig.forget()
    shows = "strip.show(); " * (2 if chip in USUAL else 1)
    rig.exec(f"strip[:] = {pixels}; {shows}strip.wait()")
    trace = rig.trace().since(rig.trace().edges[0] - 250_000)
    trace.end = trace.edges[-1] + 250_000
    rig.exec("strip.deinit()")
    return trace


if __name__ == "__main__":
    exit_without_images()
    for runtime in RUNTIMES:
        rig = FirmwareRig(firmware_pico(runtime))
        version = ".".join(map(str, rig.eval("__import__('sys').implementation.version[:3]")))
        for chip in MODES:
            facts = capture_facts(
                chip, "Pico, emulated by rp2040py", f"{runtime} {version}", rig.silicon.hz
            )
            path = CAPTURES / f"{runtime}-{chip.name.lower()}-{chip.khz}.vcd"
            write_vcd(path, {"GP0": record(rig, chip)}, {"recorder": "make captures", **facts})
