import pytest

from helpers.rig import RUNTIMES
from pico_w.board import pico_w_rig

# Sockets outlive the names that refer to them, until they are collected.
_CLOSE_ALL = """
for each in list(globals().values()):
    if hasattr(each, "close") and not isinstance(each, type):
        each.close()
"""
_boards = {}


def _lend(runtime):
    """Starting the radio takes long, so tests share a board. One that sets `spoilt` ends that."""
    rig = _boards.pop(runtime, None) or pico_w_rig(runtime)
    rig.tidy()
    rig.connect()
    rig.air.heard.clear()
    yield rig
    if not rig.spoilt:
        rig.pico.enter_raw_repl()
        rig.exec(_CLOSE_ALL)
        _boards[runtime] = rig


def _on(*runtimes):
    return [pytest.param(runtime, marks=pytest.mark.firmware) for runtime in runtimes]


@pytest.fixture(params=_on(*RUNTIMES))
def pico_w(request):
    """Both runtimes."""
    yield from _lend(request.param)


@pytest.fixture(params=_on("micropython"))
def micropython_w(request):
    yield from _lend(request.param)
