import re

import pytest
from hypothesis import HealthCheck, settings

from helpers.rig import RUNTIMES, FirmwareRig, VirtualRig, firmware_pico
from tm18xx_host.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def _tiers(runtimes):
    real = [pytest.param(f"real-{name}", marks=pytest.mark.firmware) for name in runtimes]
    return [*runtimes, *real]


_boards = {}


def _rig(name):
    runtime = name.removeprefix("real-")
    if runtime == name:
        return VirtualRig(runtime)
    rig = _boards.get(runtime)
    if rig and not rig.spoilt:
        rig.tidy()
    # The parts of the package that earlier tests have loaded stay, and together they fill the heap.
    if not rig or rig.spoilt or rig.eval("gc.mem_free()") < 70_000:
        rig = _boards[runtime] = FirmwareRig(firmware_pico(runtime))
        rig.tidy()
    return rig


@pytest.fixture(params=_tiers(RUNTIMES))
def rig(request):
    """Both runtimes, in the driver tier and in the firmware tier."""
    return _rig(request.param)


@pytest.fixture(params=_tiers(["micropython"]))
def micropython(request):
    return _rig(request.param)


@pytest.fixture(params=_tiers(["circuitpython"]))
def circuitpython(request):
    return _rig(request.param)


@pytest.fixture(params=_tiers(RUNTIMES)[2:])
def firmware(request):
    """Both runtimes, in the firmware tier alone."""
    return _rig(request.param)


@pytest.fixture(params=RUNTIMES)
def virtual(request):
    """Both runtimes, in the driver tier alone."""
    return _rig(request.param)


@pytest.fixture
def cli(capsys):
    """Runs the command, and returns its exit status and all that it printed.

    Progress is left out, as it shows only on a machine that is slow.
    """

    def run(*args):
        status = main([str(arg) for arg in args])
        printed = capsys.readouterr()
        return status, printed.out + re.sub(r"(?m)^[\w ]+: \d+%\n", "", printed.err)

    return run
