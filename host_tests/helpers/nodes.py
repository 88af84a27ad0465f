"""One way to drive a Node on the stand-in radio and on a Pico W, so that each checks the other."""

from helpers.rig import TM1804
from pico_w.access_point import BOARD
from smoke.examples import ON_BOARD

PORTS = {"DDP": 4048, "E131": 5568, "ArtNet": 6454}
DESK, LAPTOP = ("192.0.2.1", 50001), ("192.0.2.2", 50002)


class Board:
    """A virtual Pico with the stand-in radio."""

    def __init__(self, rig):
        self.rig, self.exec, self.eval = rig, rig.exec, rig.eval
        rig.pico.importer.provide("radio", ON_BOARD / "radio.py")
        rig.exec("import radio; radio.stand_in(); radio.radio.connect()")
        self.slowly = rig.exec  # for code that spends its time waiting

    def start(self, options="", n=1):
        self.exec(f"from tm18xx.stream import Node; strip = TM1804(0, {n})")
        return self.slowly(f"node = Node(strip, {options})")

    def burst(self, protocol, *datagrams, sender=DESK):
        """They come while the program is busy with something else."""
        for data in datagrams:
            self.rig.pico.globals["radio"].arrive(PORTS[protocol], data, sender)

    def send(self, protocol, *datagrams, sender=DESK):
        """Whether each one showed a picture."""
        return [
            self.burst(protocol, data, sender=sender) or self.eval("node.poll()")
            for data in datagrams
        ]

    def wait(self, seconds):
        """Poll for so long. Returns what was printed."""
        return self.slowly(f"for _ in range({round(seconds * 20)}): time.sleep(0.05); node.poll()")

    def replies(self):
        """The port that each came from, its bytes, and where it went."""
        sent = self.eval("radio.sent")
        self.exec("radio.sent.clear()")
        return sent

    def groups(self):
        return sorted((high << 8) | low for _, _, high, low in self.eval("radio.let_through()"))

    def lose_link(self):
        self.exec("radio.radio.lose()")

    def connect(self):
        self.exec("radio.radio.connect()")

    def shown(self):
        self.exec("strip.wait()")
        return self.rig.sent(TM1804)


class PicoW(Board):
    """Real firmware, behind the mock access point."""

    def __init__(self, rig):
        self.rig, self.exec, self.eval = rig, rig.exec, rig.eval
        self.slowly, self.connect = rig.pico.hurry, rig.connect

    def burst(self, protocol, *datagrams, sender=DESK):
        for data in datagrams:
            self.rig.air.send(sender, (BOARD, PORTS[protocol]), data)
        self.rig.idle(0.001 + 0.0007 * len(datagrams))

    def replies(self):
        self.rig.idle(0.01)
        heard, self.rig.air.heard[:] = self.rig.air.heard[:], []
        ours = (each for each in heard if each.source[1] in PORTS.values())
        return [(each.source[1], each.data, each.destination) for each in ours]

    def groups(self):
        return self.rig.air.groups

    def lose_link(self):
        self.rig.air.go_away()
