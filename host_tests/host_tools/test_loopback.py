"""The virtual Pico's UDP sockets give a script the board's errors, not those of the host."""

import errno
import socket

import pytest

from helpers.rig import RUNTIMES
from tm18xx_host.boards import find_board
from tm18xx_host.pico.virtual import VirtualPico

WINDOWS_ERRORS = [BlockingIOError(10035, "would block"), ConnectionResetError(10054, "reset")]


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("error", WINDOWS_ERRORS)
def test_what_windows_raises_for_nothing_to_read_is_eagain(monkeypatch, runtime, error):
    class Windows(socket.socket):
        def bind(self, address):
            super().bind((address[0], 0))
            self.sendto(b"so that select reports it", self.getsockname())

        def recvfrom(self, size):
            raise error

    monkeypatch.setattr(socket, "socket", Windows)
    pico = VirtualPico(runtime, find_board("pico_w"))
    pico.exec("""
import time, tm18xx, tm18xx.stream
node = tm18xx.stream.Node(tm18xx.TM1804(0, 1), e131_universe=None, artnet_universe=None)
time.sleep(0.005)
assert not node.poll()
""")
    with pytest.raises(BlockingIOError) as raised:
        pico.globals["node"]._sockets._by_port[4048]._next()
    assert raised.value.errno == errno.EAGAIN
    pico.exec("node.close()")
