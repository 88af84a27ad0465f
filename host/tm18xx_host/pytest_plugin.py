"""The `tm18xx_sim` fixture. pytest finds it once the package is installed."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from tm18xx_host.sim.run import Run


@pytest.fixture
def tm18xx_sim(request: pytest.FixtureRequest) -> Callable[..., "Run"]:
    """Runs a board script on the virtual Pico: `tm18xx_sim("main.py", seconds=1).strip.at(0.5)`.

    `press` is "PIN@SECONDS" or "PIN@SECONDS+LENGTH", or a list of them.
    The test fails if the script raises or the waveform breaks a rule, unless `check=False`.
    """
    from tm18xx_host.sim.run import Simulation  # only tests that use it pay for the import

    def simulate(
        script: str | PathLike[str],
        seconds: float = 1,
        *,
        board: str | None = None,
        runtime: str | None = None,
        firmware: str | PathLike[str] | None = None,
        press: str | Iterable[str] = (),
        check: bool = True,
    ) -> "Run":
        places = [folder / script for folder in (request.path.parent, request.config.rootpath)]
        path = next((place for place in places if place.exists()), Path(script))
        image = Path(firmware) if firmware else None
        presses = [press] if isinstance(press, str) else press
        run = Simulation(
            path, seconds, board=board, runtime=runtime, firmware=image, press=presses
        ).run()
        if check and (run.error or run.violations):
            pytest.fail(run.error or "\n".join(run.violations), pytrace=False)
        return run

    return simulate
