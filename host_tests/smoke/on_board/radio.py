"""Runs on the board: stands in for `network` and `socket`, or `wifi` and `socketpool`.

The emulated boards have no radio. Datagrams arrive in the order of `waiting`, and nothing
reaches the host's network.
"""

import errno
import io
import sys

AF_INET = SOCK_DGRAM = STA_IF = IPPROTO_IP = 0
AP_IF = 1
IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP = 0x400, 0x401
_NAMES = ("network", "socket", "wifi", "socketpool")
_POLL = 3  # the ioctl that `select` makes
_GROUPS = 5  # about what lwIP has to spare

waiting = []  # (port, datagram, sender)
sent = []  # (port, datagram, destination)
bound = {}  # port: address
groups = []  # as lwIP counts them: one that is joined twice is there twice
joins = []


class socket(io.IOBase if sys.implementation.name == "micropython" else object):
    def __init__(self, family, kind):
        self._port = None

    def bind(self, address):
        if address[1] in bound:
            raise OSError(errno.EADDRINUSE)
        self._port = address[1]
        bound[self._port] = address[0]

    def close(self):
        bound.pop(self._port, None)

    def setblocking(self, on):
        pass

    def setsockopt(self, level, option, value):
        assert level == IPPROTO_IP and value[4:] == bytes(map(int, radio.given.split(".")))
        group = tuple(value[:4])
        if option == IP_DROP_MEMBERSHIP:
            if group not in groups:
                raise OSError(errno.EINVAL)
            groups.remove(group)
        elif len(groups) == _GROUPS:
            raise OSError(errno.ENOMEM)
        else:
            groups.append(group)
            joins.append(group)

    @property
    def in_waiting(self):  # for the virtual Pico's `select`
        return len(waiting) > 0 and waiting[0][0] == self._port

    def ioctl(self, request, events):
        return events & 1 if request == _POLL and self.in_waiting else 0

    def recvfrom(self, size):
        if not self.in_waiting:
            raise OSError(errno.EAGAIN, "nothing is waiting")
        _, data, sender = waiting.pop(0)
        return data[:size], sender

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
        groups.clear()

    def isconnected(self):
        return self.ipv4_address is not None

    def ifconfig(self):
        return (self.ipv4_address or "0.0.0.0",)


radio, access_point = Radio(), Radio()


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
        if name in _NAMES or name == __name__ or name.endswith("python.udp"):
            del sys.modules[name]
