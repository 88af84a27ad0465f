"""Published senders, over loopback only, into the driver tier and into both real firmwares."""

import asyncio
import socket
import sys

import pytest
import sacn
from ddp import ID, DDPConnection, PixelConfig
from sacn.sending.sender_socket_base import SenderSocketBase
from stupidArtnet import StupidArtnet

from helpers.rig import TM1804

HOST = "127.0.0.1"
PICTURES = [bytes((seed * at) % 256 for at in range(1500)) for seed in (3, 7)]


def universes(data):
    return [data[at : at + 510] for at in range(0, len(data), 510)]


def send_ddp(port):
    if sys.version_info < (3, 11):
        pytest.skip("python-led-ddp sends with asyncio's sock_sendto, from Python 3.11")

    async def send():
        address = f"{HOST}:{port}"
        link = await DDPConnection.create(address, PixelConfig.default(), ID.DEFAULT, f"{HOST}:0")
        for data in PICTURES:
            await link.write(data)
        link.socket.close()

    asyncio.run(send())


class Loopback(SenderSocketBase):
    """sacn would multicast its sync packets. This sends them, and all else, to one port here."""

    def __init__(self, port):
        super().__init__(None)
        self.port = port

    def send_unicast(self, packet, *destination):
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.sendto(bytes(packet.getBytes()), (HOST, self.port))

    send_multicast = send_broadcast = send_unicast

    def start(self):
        pass

    stop = start


def send_e131(port):
    sender = sacn.sACNsender(socket=Loopback(port), universeDiscovery=False)
    for data in PICTURES:
        for universe, slots in enumerate(universes(data), 1):
            sender.activate_output(universe)
            sender[universe].dmx_data = tuple(slots)
        sender.flush()
    sender.deactivate_output(1)


def send_artnet(port):
    nodes = [StupidArtnet(HOST, universe, 510, port=port) for universe in range(3)]
    for data in PICTURES:
        for node, slots in zip(nodes, universes(data), strict=True):
            node.set(bytearray(slots.ljust(510, b"\0")))
            node.show()
        nodes[0].send_artsync()
    for node in nodes:
        node.close()


SENDERS = {"DDP": send_ddp, "E131": send_e131, "ArtNet": send_artnet}


@pytest.mark.parametrize("protocol", SENDERS)
def test_a_real_sender(rig, protocol):
    rig.exec(f"from tm18xx import stream; strip = TM1804(0, 500); r = stream.{protocol}(strip)")
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((HOST, 0))
        SENDERS[protocol](udp.getsockname()[1])
        if rig.real:  # a Pico has no network, so the packets go by its serial port
            udp.settimeout(0.2)
            with pytest.raises(TimeoutError):
                while True:
                    rig.exec(f"r.feed({udp.recv(2000)})")
        else:
            rig.pico.globals["udp"] = udp
            assert rig.eval("[r.poll(udp) for _ in range(4)]") == [True, True, False, False]
    assert rig.eval("(strip.wait(), r.dropped)") == (None, 0)
    assert rig.sent(TM1804) == PICTURES
