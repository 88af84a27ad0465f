"""What the firmwares' stacks do, which the driver and the stand-ins count on."""

from pico_w.access_point import BOARD

DESK = ("192.0.2.1", 50001)
QUEUES = {"micropython": 4, "circuitpython": 1}
OPEN = {
    "micropython": "import socket; udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)",
    "circuitpython": "import socketpool; pool = socketpool.SocketPool(wifi.radio)\n"
    "udp = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)",
}
READ_ALL = """
def read_all():
    buffer = bytearray(9)
    try:
        while True:
            yield udp.recv(9) if hasattr(udp, "recv") else bytes(buffer[: udp.recv_into(buffer)])
    except OSError:
        pass
"""


def listen(rig):
    rig.exec(f"{OPEN[rig.runtime]}\nudp.bind(('0.0.0.0', 7000)); udp.setblocking(False){READ_ALL}")


def test_a_socket_keeps_only_the_first_datagrams_of_a_burst(pico_w):
    listen(pico_w)
    burst = [b"%d" % number for number in range(6)]
    for data in burst:
        pico_w.air.send(DESK, (BOARD, 7000), data)
    pico_w.idle(0.005)
    assert pico_w.eval("list(read_all())") == burst[: QUEUES[pico_w.runtime]]


def test_only_the_last_datagram_for_a_new_host_outlasts_arp(pico_w):
    listen(pico_w)
    stranger = ("192.0.2.100", 7000)
    pico_w.exec(f"for data in (b'a', b'b', b'c'): udp.sendto(data, {stranger})")
    pico_w.idle(0.01)
    assert [each.data for each in pico_w.air.heard if each.destination == stranger] == [b"c"]
