"""Interpreter tier: the receivers under a real MicroPython on the host."""

import random

import pytest

from driver.test_stream import BAD
from helpers import packets
from interpreter import test_interpreter

micropython = test_interpreter.micropython


@pytest.mark.parametrize("protocol", ["DDP", "E131", "ArtNet", "Adalight"])
def test_no_packet_allocates_good_or_bad(micropython, protocol):
    generator = random.Random(5)
    good = packets.picture(protocol, bytes(range(200)) * 3)
    end = [packets.e131(b"", sequence=2, options=0x40)]
    bad = [good[0][:cut] for cut in range(0, 140, 3)] + [good[0] + bytes(1000)]
    bad += [datagram for name, datagram, _ in BAD if name == protocol]
    for _ in range(200):
        damaged = bytearray(good[0][: generator.choice([30, 130, 2000])])
        damaged[generator.randrange(3 * (protocol == "DDP"), 30)] = generator.choice([0, 255, 64])
        bad.append(bytes(damaged))
    printed = micropython(f"""
        import micropython
        from tm18xx.stream import {protocol}
        def work(receiver, datagrams):
            micropython.heap_lock()
            for datagram in datagrams:
                receiver.feed(datagram)
            micropython.heap_unlock()
            print(receiver.frames > 0, receiver.dropped > 0)
        work({protocol}(TM1804(0, 200), blank=True), {good + end + bad})
        """)
    assert printed == "True True\n"


@pytest.mark.parametrize(
    "target", ["strip", "Segment(strip, 1, 20, reverse=True, group=2)", "RGBCCT(strip)"]
)
def test_a_node_allocates_nothing_beyond_what_its_sockets_do(micropython, target):
    ended = packets.e131(b"", sequence=2, options=0x40)
    ports = {
        4048: [packets.ddp(b"abcd", kind=0), b"rubbish", packets.ddp_query(250)],
        5568: [ended, packets.e131(b"abcd")],
        6454: [packets.artnet(b"abcd"), packets.ART_SYNC],
    }
    arriving = [(port, data) for port in ports for data in ports[port]]
    printed = micropython(f"""
        import micropython
        from tm18xx import RGBCCT, Segment
        class udp:
            address = is_connected = lambda: None
            class Sockets:
                sender = ("192.0.2.1", 1)
                def __init__(self, capacity):
                    self.port = 0
                    self.arriving, self.at = {arriving} + [(0, None)] * 9, -1
                def read(self):
                    self.at += 1
                    self.port, data = self.arriving[self.at]
                    return data
                open = trust = lambda self, a, b=None: None
        sys.modules["tm18xx._micropython.udp"] = udp
        from tm18xx.stream import Node
        def work(node):
            micropython.heap_lock()
            node.poll()
            node.poll()
            time.sleep_ms(60)
            node.poll()
            micropython.heap_unlock()
            print(node.frames, node.dropped, node.sender, sum(map(sum, strip)))
        strip = TM1804(0, 60)
        work(Node({target}, channels=4, blank=True, timeout=0.05))
        """)
    assert printed == "1 5 None 0\n"
