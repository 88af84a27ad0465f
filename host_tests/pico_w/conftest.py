import pytest

from helpers.rig import RUNTIMES
from pico_w.board import lend


def _on(*runtimes):
    return [pytest.param(runtime, marks=pytest.mark.firmware) for runtime in runtimes]


@pytest.fixture(params=_on(*RUNTIMES))
def pico_w(request):
    """Both runtimes."""
    yield from lend(request.param)


@pytest.fixture(params=_on("micropython"))
def micropython_w(request):
    yield from lend(request.param)


@pytest.fixture(params=_on("circuitpython"))
def circuitpython_w(request):
    yield from lend(request.param)
