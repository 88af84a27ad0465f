"""Runs on the board: stands in for `network` and `socket`, or `wifi` and `socketpool`.

The emulated boards have no radio. A socket hands out what `waiting` holds for its port.
"""

import errno
import io
import sys

AF_INET = SOCK_DGRAM = STA_IF = 0
_POLL = 3  # the ioctl that `select` makes
waiting = {}


class socket(io.IOBase if sys.implementation.name == "micropython" else object):
    def __init__(self, family, kind):
        pass

    def bind(self, address):
        self._datagrams = waiting[address[1]]

    def setblocking(self, on):
        pass

    @property
    def in_waiting(self):  # for the virtual Pico's `select`
        return len(self._datagrams)

    def ioctl(self, request, events):
        return events & 1 if request == _POLL and self._datagrams else 0

    def recv(self, size):
        return self._datagrams.pop(0)[:size]

    def recv_into(self, buffer):
        if not self._datagrams:
            raise OSError(errno.EAGAIN, "nothing is waiting")
        data = self.recv(len(buffer))
        buffer[: len(data)] = data
        return len(data)


class WLAN:
    PM_NONE = 0
    ipv4_address = "127.0.0.1"

    def __init__(self, interface=STA_IF):
        pass

    def connect(self, *args, **settings):
        pass

    active = config = connect

    def isconnected(self):
        return True

    def ifconfig(self):
        return (self.ipv4_address,)


radio = WLAN()


def SocketPool(radio):
    return sys.modules[__name__]


def stand_in(datagrams):
    waiting.update(datagrams)
    for name in ("network", "socket", "wifi", "socketpool"):
        sys.modules[name] = sys.modules[__name__]
