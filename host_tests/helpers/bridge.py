"""An emulated board behind a TCP port on this machine, for mpremote to connect to."""

import socket
import threading
from contextlib import contextmanager, suppress


def _serve(pico, server, stop):
    while not stop.is_set():
        with suppress(TimeoutError, ConnectionError), server.accept()[0] as client:
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while not stop.is_set():
                with suppress(BlockingIOError):
                    data = client.recv(4096)
                    if not data:
                        break
                    pico.send(data)
                pico.run(0.0002)
                del pico.received[: client.send(pico.received)]


@contextmanager
def serial_port(pico):
    """The board runs only while something is connected."""
    stop = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(0.1)
        thread = threading.Thread(target=_serve, args=(pico, server, stop))
        thread.start()
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()
