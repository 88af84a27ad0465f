"""A sender's pictures, played through the air to a Node, and what reaches the strip's pins."""

from dataclasses import dataclass

from helpers.nodes import DESK, PORTS
from helpers.packets import ART_POLL, picture
from helpers.rig import TM1809, clean_frames
from pico_w.access_point import BOARD
from tm18xx_host.pico.standins.loopback import air_seconds

_POLL_SECONDS = 2.77  # Art-Net's controllers wait 2.5 to 3. This falls anywhere in a picture
_LOOK_EVERY = 25  # pictures: the edges of a long show would fill the host's memory
_OVERLAP_NS = 100e6  # longer than a frame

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


def bursts(protocol, n, count, first=1, numbered=True):
    """Numbered as xLights does: DDP by the packet, and the others by the picture."""
    for number in range(first, first + count):
        # Art-Net's numbers go from 255 to 1, as 0 says that there are none.
        sequence = (number - 1) % 255 + 1 if protocol == "ArtNet" else number % 256
        burst = picture(protocol, levels(number, n), sequence * numbered)
        if protocol == "DDP" and numbered:
            numbers = (bytes([(number * len(burst) + at) % 15 + 1]) for at in range(len(burst)))
            burst = [each[:1] + next(numbers) + each[2:] for each in burst]
        yield burst


class _Watch:
    """Strikes off the pictures that the first and the last strand get whole."""

    def __init__(self, silicon, n, strands):
        self._silicon, self._n, self._length = silicon, n, 3 * n // strands
        self._pins, self._traces = (0, strands - 1), {}
        self.unseen = []

    def look(self, newest):
        """`newest` is the number of the picture that was sent last."""
        taken = self._silicon.take()
        for pin in set(self._pins):
            if before := self._traces.get(pin):
                self._traces[pin] = before.since(before.end - _OVERLAP_NS)
                self._traces[pin].extend(taken[pin])
            else:
                self._traces[pin] = taken[pin]
        strands = {pin: clean_frames(trace, TM1809) for pin, trace in self._traces.items()}
        frames = zip(*(strands[pin] for pin in self._pins), strict=True)
        seen = {tuple(frame.data[: self._length] for frame in pair) for pair in frames}
        oldest = newest - 2 * _LOOK_EVERY  # the levels come round in time
        self.unseen = [at for at in self.unseen if at < oldest or self._ends(at) not in seen]

    def _ends(self, number):
        sent = levels(number, self._n)
        return sent[: self._length], sent[-self._length :]


@dataclass
class Show:
    """`node` is on a strip of `n` pixels in all, with a power limit."""

    rig: object
    n: int
    strands: int = 1
    numbered: bool = True
    polled: bool = False  # by the sender, as an Art-Net controller
    gaps: bool = True  # between the packets of a picture, as the air leaves them
    next_number: int = 1

    def start(self, options=""):
        strip = f"TM1809(0, {self.n}, strands={self.strands}, max_ma={2000 + self.n})"
        self.rig.exec(f"from tm18xx.stream import Node; gc.collect(); strip = {strip}")
        return self.rig.pico.hurry(f"node = Node(strip, {options})")

    def stop(self):
        self.rig.pico.hurry("node.close(); strip.deinit(); del node, strip")

    def play(self, protocol, rate, count, turn="node.poll()"):
        """The numbers of the pictures that did not reach the pins whole."""
        rig, pico = self.rig, self.rig.pico
        first, self.next_number = self.next_number, self.next_number + count
        watch = _Watch(rig.silicon, self.n, self.strands)
        rig.forget()
        pico.start(_LOOP.format(turn=turn))
        pico.expect(b"polling")
        pico.run(0.01)  # the first poll() looks at the connection
        began = rig.air.now
        for polls in range(int(count / rate / _POLL_SECONDS) + 1 if self.polled else 0):
            rig.air.later(polls * _POLL_SECONDS + 0.01, self._poll)
        for at, burst in enumerate(bursts(protocol, self.n, count, first, self.numbered), 1):
            self.send(protocol, burst)
            watch.unseen.append(first + at - 1)
            pico.run(began + at / rate - rig.air.now)
            if at % _LOOK_EVERY == 0:
                watch.look(first + at - 1)
        pico.run(0.06)
        pico.send(b"\3")
        pico.finish()
        watch.look(first + count - 1)
        return watch.unseen

    def send(self, protocol, burst):
        air = self.rig.air
        air.air_seconds = air_seconds if self.gaps else lambda size: 1e-6
        for index, packet in enumerate(burst):  # xLights has a socket for each universe
            air.send((DESK[0], 50_000 + index), (BOARD, PORTS[protocol]), packet)
        air.air_seconds = air_seconds

    def _poll(self):
        self.rig.air.send((DESK[0], PORTS["ArtNet"]), (BOARD, PORTS["ArtNet"]), ART_POLL)
