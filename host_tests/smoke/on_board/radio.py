"""Runs on the board: stands in for `network` and `socket`, or `wifi` and `socketpool`.

For the virtual Pico, and for images of boards that have no radio. Its limits are those that the
Pico W tier finds. Nothing reaches the host's network.
"""

import errno
import io
import sys

AF_INET = SOCK_DGRAM = STA_IF = IPPROTO_IP = 0
AP_IF = SOL_SOCKET = POLLIN = 1
IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP = 0x400, 0x401
_NAMES = ("network", "socket", "wifi", "socketpool")
_POLL = 3  # the ioctl that `select` makes
_ON_DATAGRAM = 20
_SOCKETS, _GROUPS, _PLACES = 3, 6, 5  # what lwIP has to spare, and the radio's multicast list
_MICROPYTHON = sys.implementation.name == "micropython"
_DEPTH = 1
if not _MICROPYTHON:
    _NAMES += ("select",)
if _MICROPYTHON and sys.implementation.version[:2] >= (1, 26):
    _DEPTH, MSG_PEEK = 4, 1
_CALLS_BACK = _MICROPYTHON and sys.implementation.version[:2] >= (1, 28)

waiting = []  # (port, datagram, sender): each arrives once the one before it has been read
sent = []  # (port, datagram, destination)
bound = {}  # port: socket
groups = []  # as lwIP counts them: one that is joined twice is there twice


def arrive(port, data, sender):
    """Now, whether there is room or not."""
    udp = bound.get(port)
    if udp and len(udp.queue) < _DEPTH:
        udp.queue.append((data, sender))
        if udp.callback and _CALLS_BACK:
            udp.callback(udp)


def let_through():
    """The groups in the radio's list."""
    return [group for at, group in enumerate(groups) if group not in groups[:at]][:_PLACES]


class socket(io.IOBase if _MICROPYTHON else object):
    def __init__(self, family, kind):
        both = radio.isconnected() and access_point.isconnected()
        if _MICROPYTHON and len(bound) + both >= _SOCKETS:
            raise OSError(errno.ENOMEM, "ENOMEM")
        self._port = self.callback = None
        self.queue = []

    def bind(self, address):
        if address[1] in bound:
            raise OSError(errno.EADDRINUSE, "EADDRINUSE")
        assert address[0] == "0.0.0.0"
        self._port = address[1]
        bound[self._port] = self

    def close(self):
        bound.pop(self._port, None)
        self._port = None

    def setblocking(self, on):
        pass

    def setsockopt(self, level, option, value):
        if option == _ON_DATAGRAM:
            self.callback = value
            return
        group = tuple(value[:4])
        if option == IP_DROP_MEMBERSHIP:
            if group not in groups:
                raise OSError(errno.EINVAL)
            groups.remove(group)
        elif group not in groups and len(set(groups)) == _GROUPS:
            raise OSError(errno.ENOMEM)
        else:
            groups.append(group)

    @property
    def in_waiting(self):  # for the virtual Pico's `select`
        is_next = waiting and waiting[0][0] == self._port
        if is_next and not any(udp.queue for udp in bound.values()):
            self.queue.append(waiting.pop(0)[1:])
        return len(self.queue) > 0

    def ioctl(self, request, events):
        return events & 1 if request == _POLL and self.in_waiting else 0

    def recvfrom(self, size, peek=0):
        if not self.in_waiting:
            raise OSError(errno.EAGAIN, "nothing is waiting")
        data, sender = self.queue[0] if peek else self.queue.pop(0)
        return data[:size], sender

    def readinto(self, buffer):
        """As lwIP's, it runs datagrams together."""
        size = 0
        while self.queue and size < len(buffer):
            size += self.recv_into(memoryview(buffer)[size:])
        return size or None

    def recvfrom_into(self, buffer):
        data, sender = self.recvfrom(len(buffer))
        buffer[: len(data)] = data
        return len(data), sender

    def recv_into(self, buffer):
        return self.recvfrom_into(buffer)[0]

    def sendto(self, data, address):
        if not radio.ipv4_address:
            raise OSError(errno.EHOSTUNREACH)
        sent.append((self._port, bytes(data), address))


class PowerManagement:
    NONE, MIN = 0, 1


class Radio:
    """It stays off the network until `connect` is called, with the access point in reach."""

    PM_NONE = PowerManagement.NONE
    power_management = PowerManagement.MIN
    ipv4_address = ipv4_address_ap = None
    given = "192.0.2.7"
    in_reach = True

    def active(self, on):
        pass

    def config(self, pm):
        self.power_management = pm

    def connect(self, ssid="", password=""):
        if self.in_reach:
            self.ipv4_address = self.given
        elif sys.implementation.name == "circuitpython":
            raise OSError("No network with that ssid")

    def lose(self):
        self.ipv4_address = None

    def ioctl(self, command, buffer):
        macs = b"".join(b"\1\0\x5e\x7f" + bytes(group[2:]) for group in let_through())
        buffer[: 4 + len(macs)] = bytes((len(macs) // 6, 0, 0, 0)) + macs

    def isconnected(self):
        return self.ipv4_address is not None

    def ifconfig(self):
        return (self.ipv4_address or "0.0.0.0",)


radio, access_point = Radio(), Radio()


class poll:
    """CircuitPython's own takes no socket that is written in Python."""

    def __init__(self):
        self._sockets = []

    def register(self, udp, events):
        self._sockets.append(udp)

    def ipoll(self, ms):
        return [(udp, POLLIN) for udp in self._sockets if udp.in_waiting]


def WLAN(interface):
    return access_point if interface == AP_IF else radio


def SocketPool(radio):
    return sys.modules[__name__]


def stand_in(datagrams=()):
    waiting[:] = datagrams
    for name in _NAMES:
        sys.modules[name] = sys.modules[__name__]


def step_down():
    """Leave nothing behind that has seen this module."""
    for name in list(sys.modules):
        if name in _NAMES or name == __name__ or name.split("python.")[-1] in ("udp", "inbox"):
            del sys.modules[name]
