"""MicroPython for the RP2350's Arm cores on rp2350js, behind FirmwarePico's interface."""

import json
import shutil
import subprocess
import weakref
from base64 import b64decode, b64encode
from pathlib import Path

from smoke.uf2 import read_image
from tm18xx_host.pico.firmware import Console
from tm18xx_host.twin.trace import Trace

HERE = Path(__file__).parent
GPIOS = 48


class Pins:
    """The part of `Silicon` that watches: `now`, `hz`, `floating`, `traces` and `take`."""

    def __init__(self):
        self.now, self.hz, self.floating = 0.0, 0, set(range(GPIOS))
        self._traces = {}

    def record(self, pin, level, time):
        if level is None:
            self.floating.add(pin)  # the trace holds its level, as a bus keeper would
            return
        self.floating.discard(pin)
        if pin not in self._traces:
            self._traces[pin] = Trace(level, start=time)
        elif level != self._traces[pin].final:
            self._traces[pin].edges.append(time)

    def traces(self):
        for trace in self._traces.values():
            trace.end = self.now
        return self._traces

    def take(self):
        taken = self.traces()
        self._traces = {pin: trace.since(trace.end) for pin, trace in taken.items()}
        return taken


class FirmwarePico2(Console):
    """Boots a UF2 image. `flash` is another one's `flash`, to start with its files."""

    runtime = "micropython"

    def __init__(self, image, flash=None):
        super().__init__()
        if not (shutil.which("node") and (HERE / "node_modules/rp2350js").is_dir()):
            raise RuntimeError(f"an RP2350 image needs Node, and `npm ci` in {HERE}")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._node = subprocess.Popen(["node", HERE / "serve.js"], text=True, **pipes)
        self.close = weakref.finalize(self, _end, self._node)
        self.silicon = Pins()
        self._connected = False
        self._ask("boot", flash or read_image(Path(image)).flash)
        if not self.run_until(lambda: self._connected, 3):
            raise TimeoutError(f"{image} did not start")
        self.enter_raw_repl()

    def _ask(self, *request):
        line = json.dumps(request, default=lambda data: b64encode(data).decode())
        print(line, file=self._node.stdin, flush=True)
        if not (answer := self._node.stdout.readline()):
            raise ConnectionError("rp2350js has stopped: its reason is on stderr")
        return json.loads(answer)

    @property
    def flash(self):
        return b64decode(self._ask("readFlash"))

    def run(self, seconds):
        state = self._ask("run", seconds * 1e9, self._to_send)
        self._to_send.clear()
        self.received += b64decode(state["received"])
        self._connected = state["connected"]
        self.silicon.now, self.silicon.hz = state["now"], round(state["hz"])
        for change in state["changes"]:
            self.silicon.record(*change)

    def _now(self):
        return self.silicon.now

    def _read_ram(self):
        return b64decode(self._ask("readRam"))

    def _write_ram(self, at, data):
        self._ask("writeRam", at, data)


def _end(node):
    node.kill()
    node.communicate()
