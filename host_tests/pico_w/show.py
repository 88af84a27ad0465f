"""A sender's pictures, played through the air to a Node, and what reaches the strip's pins."""

from dataclasses import dataclass

from helpers.nodes import DESK, PORTS
from helpers.packets import picture
from helpers.rig import TM1809
from pico_w.access_point import BOARD

_LOOP = """
gc.collect()
print("polling")
try:
    while True:
        {turn}
except KeyboardInterrupt:
    pass
"""


def levels(number, n):
    """Dim enough that the power limit leaves them as they are."""
    return bytes((number + at) % 251 if at % 255 == 0 else 0 for at in range(3 * n))


def bursts(protocol, n, count, first=1):
    """Numbered as xLights does: DDP by the packet, and the others by the picture."""
    for number in range(first, first + count):
        burst = picture(protocol, levels(number, n), number % 256)
        if protocol == "DDP":
            numbers = (bytes([(number * len(burst) + at) % 15 + 1]) for at in range(len(burst)))
            burst = [each[:1] + next(numbers) + each[2:] for each in burst]
        yield burst


@dataclass
class Show:
    """`node` is on a strip of `n` pixels in all, with a power limit."""

    rig: object
    n: int
    strands: int = 1
    next_number: int = 1

    def start(self, options=""):
        strip = f"TM1809(0, {self.n}, strands={self.strands}, max_ma={2000 + self.n})"
        self.rig.exec(f"from tm18xx.stream import Node; gc.collect(); strip = {strip}")
        return self.rig.pico.hurry(f"node = Node(strip, {options})")

    def stop(self):
        self.rig.pico.hurry("node.close(); strip.deinit(); del node, strip")

    def play(self, protocol, rate, count, turn="node.poll()"):
        """The share of the pictures that the first and the last strand got whole."""
        rig, pico = self.rig, self.rig.pico
        first, self.next_number = self.next_number, self.next_number + count
        rig.forget()
        pico.start(_LOOP.format(turn=turn))
        pico.expect(b"polling")
        pico.run(0.01)  # the first poll() looks at the connection
        began = rig.air.now
        for at, burst in enumerate(bursts(protocol, self.n, count, first), 1):
            for index, packet in enumerate(burst):  # xLights has a socket for each universe
                rig.air.send((DESK[0], 50_000 + index), (BOARD, PORTS[protocol]), packet)
            pico.run(began + at / rate - rig.air.now)
        pico.run(0.06)
        pico.send(b"\3")
        pico.finish()
        length = 3 * self.n // self.strands
        firsts, lasts = (rig.sent(TM1809, pin) for pin in (0, self.strands - 1))
        seen = [(first[:length], last[:length]) for first, last in zip(firsts, lasts, strict=True)]
        sent = (levels(number, self.n) for number in range(first, first + count))
        return sum((each[:length], each[-length:]) in seen for each in sent) / count
