"""An emulated board behind a TCP port on this machine, for mpremote to connect to."""

import socket
import threading
import time
from contextlib import contextmanager, nullcontext, suppress
from math import inf
from types import SimpleNamespace

import pytest

from tm18xx_host.device import find, prompt


def _serve(pico, server, stop, lock, cut_after):
    while not stop.is_set():
        with suppress(TimeoutError, ConnectionError), server.accept()[0] as client:
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while not stop.is_set():
                with suppress(BlockingIOError):
                    data = client.recv(4096)
                    cut_after -= len(data)
                    if not data or cut_after < 0:
                        break
                    pico.send(data)
                with lock:
                    pico.run(0.0002)
                    del pico.received[: client.send(pico.received)]


@contextmanager
def serial_port(pico, lock=None, cut_after=inf):
    """The board runs only while something is connected, and no other thread has the `lock`.

    The cable is pulled once `cut_after` bytes have gone to the board.
    """
    stop = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(0.1)
        thread = threading.Thread(
            target=_serve, args=(pico, server, stop, lock or nullcontext(), cut_after)
        )
        thread.start()
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()


@pytest.fixture
def desk(monkeypatch):
    """Takes the place of this machine's own ports and drives. It starts with none."""
    desk = SimpleNamespace(ports=[], drives=[])

    def plug_in(device, vid=0x2E8A, pid=5, serial_number=None, interface=None, location=None):
        desk.ports.append(SimpleNamespace(**locals()))

    desk.plug_in = plug_in
    monkeypatch.setattr(find, "comports", lambda: desk.ports)
    monkeypatch.setattr(find, "mount_points", lambda: desk.drives)
    monkeypatch.setattr(find, "APPEAR_SECONDS", 0)
    monkeypatch.setattr(prompt, "REPLUG_SECONDS", 0)
    return desk


def circuitpy(path, version="10.2.1", machine="Raspberry Pi Pico with rp2040"):
    """A folder that looks like a CIRCUITPY drive."""
    path.mkdir()
    banner = f"Adafruit CircuitPython {version} on 2026-01-01; {machine}"
    (path / "boot_out.txt").write_text(f"{banner}\r\nBoard ID:raspberry_pi_pico\r\nUID:E661\r\n")
    return path


class Parrot:
    """A raw REPL that prints the same for any code: a firmware of which there is no image."""

    def __init__(self, *facts):
        prompt = b"raw REPL; CTRL-B to exit\r\n>"
        self.received, self._heard = bytearray(), b""
        self._replies = {
            b"\x05A\x01": b"R\x00",
            b"\r\x01": prompt,
            b"\r\x02": b">>> ",
            b")\x04": f"OK{facts}\x04\x04>".encode(),
            b"\x04": b"soft reboot\r\n" + prompt,
        }

    def send(self, data):
        for byte in data:
            self._heard += bytes([byte])
            known = [reply for end, reply in self._replies.items() if self._heard.endswith(end)]
            self.received += b"".join(known[:1])

    def run(self, seconds):
        time.sleep(seconds)
