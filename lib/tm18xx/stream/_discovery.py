"""What a Node says to programs that look for outputs: DDP's status, and ArtPollReply."""

from micropython import const

from tm18xx import __version__

from .._checks import refuse
from ._artnet import ID as ART_NET
from ._artnet import ArtNet, op_code
from ._ddp import DDP, FLAGS, HEADER, ID, PUSH, QUERY, REPLY, VERSION, VERSION_1
from ._receiver import word

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from interfaces import Bytes

_STATUS = const(251)  # DDP's id for it
_QUERY_OR_REPLY = QUERY | REPLY
_OP_POLL = const(0x2000)
_OP_POLL_REPLY = const(0x2100)

# Where the fields of an ArtPoll start.
_OP_HIGH = const(9)  # a look at this byte alone is quick, and rules levels out
_POLL_FLAGS = const(12)
_TARGET_TOP = const(14)
_TARGET_BOTTOM = const(16)

_TARGETED = const(0x20)

# Where the fields of an ArtPollReply start.
_ADDRESS = const(10)
_PORT = const(14)  # the low byte first
_NET = const(18)
_SUBNET = const(19)
_OEM = const(20)
_SHORT_NAME = const(26)
_LONG_NAME = const(44)
_REPORT = const(108)
_PORT_COUNT = const(173)
_PORT_TYPE = const(174)
_INPUT_STATE = const(178)
_UNIVERSE = const(190)
_ROOT_ADDRESS = const(207)
_BIND_INDEX = const(211)
_STATUS_2 = const(212)
_OUTPUT_STATE_B = const(213)
_REPLY_SIZE = const(239)

_UNKNOWN_OEM = const(0xFF)
_DMX_OUTPUT = const(0x80)
_INPUT_DISABLED = const(0x08)
_15_BIT_ADDRESSES = const(0x08)
_NO_RDM = const(0xB0)  # nor its discovery, now or in the background


def check_name(name: object) -> str:
    if not isinstance(name, str):
        refuse("name", "a string", name, TypeError)
    if not 0 < len(name.encode()) < (_REPORT - _LONG_NAME) or min(name) < " ":
        refuse("name", "1 to 63 bytes of UTF-8 with no control characters", name)
    return name


def octets(address: str) -> bytes:
    return bytes([int(part) for part in address.split(".")])


class Status:
    """Answers DDP's status query. xLights lists the board as "man-mod-ver"."""

    PORT = DDP.PORT

    def __init__(self, name: str) -> None:
        text = name.replace("\\", "\\\\").replace('"', '\\"')
        json = ('{"status":{"man":"tm18xx","mod":"%s","ver":"%s"}}' % (text, __version__)).encode()
        header = bytearray(HEADER)
        header[FLAGS], header[ID], header[-1] = VERSION_1 | REPLY | PUSH, _STATUS, len(json)
        self._reply = header + json

    def concerns(self, data: "Bytes") -> bool:
        """Whether it is part of anyone's discovery, and so not meant as levels."""
        flags = data[FLAGS] if len(data) >= HEADER else 0
        return (flags & _QUERY_OR_REPLY) != 0 and (flags & VERSION) == VERSION_1

    def asks(self, data: "Bytes") -> bool:
        return (data[FLAGS] & _QUERY_OR_REPLY) == QUERY and data[ID] == _STATUS

    def replies(self, question: bytes, address: str) -> "Iterator[bytes | bytearray]":
        yield self._reply

    def reply_ports(self, asked_from: int) -> "tuple[int, ...]":
        return (asked_from,)


class PollReplies:
    """Answers ArtPoll as xLights wants it: a reply for each universe, rising, under one name."""

    PORT = ArtNet.PORT

    def __init__(self, name: str, universes: range) -> None:
        self._universes = universes
        self._reply = reply = bytearray(_REPLY_SIZE)
        reply[:_ADDRESS] = ART_NET + bytes((0, _OP_POLL_REPLY >> 8))
        reply[_PORT : _PORT + 2] = ArtNet.PORT.to_bytes(2, "little")
        reply[_OEM + 1] = _UNKNOWN_OEM
        self._put_text(_SHORT_NAME, _LONG_NAME, name)
        self._put_text(_LONG_NAME, _REPORT, name)
        reply[_PORT_COUNT], reply[_PORT_TYPE] = 1, _DMX_OUTPUT
        reply[_INPUT_STATE], reply[_STATUS_2] = _INPUT_DISABLED, _15_BIT_ADDRESSES
        reply[_OUTPUT_STATE_B] = _NO_RDM

    def _put_text(self, start: int, end: int, text: str) -> None:
        while len(text.encode()) >= (end - start):  # whole characters, and a zero after them
            text = text[:-1]
        encoded = text.encode()
        self._reply[start : start + len(encoded)] = encoded

    def concerns(self, data: "Bytes") -> bool:
        may_be = len(data) > _OP_HIGH and data[_OP_HIGH] in (_OP_POLL >> 8, _OP_POLL_REPLY >> 8)
        return may_be and op_code(data) in (_OP_POLL, _OP_POLL_REPLY)

    def asks(self, data: "Bytes") -> bool:
        return op_code(data) == _OP_POLL

    def replies(self, question: bytes, address: str) -> "Iterator[bytes | bytearray]":
        bottom, top = 0, ArtNet.NUMBERS[-1]
        if question[_POLL_FLAGS] & _TARGETED:
            question += bytes(4)  # the fields that a poll leaves out count as 0
            bottom, top = word(question, _TARGET_BOTTOM), word(question, _TARGET_TOP)
        for index, universe in enumerate(self._universes):
            if bottom <= universe <= top:
                reply = self._reply  # another answer may have used it since the last one
                reply[_ADDRESS:_PORT] = reply[_ROOT_ADDRESS:_BIND_INDEX] = octets(address)
                reply[_NET], reply[_SUBNET] = universe >> 8, (universe >> 4) & 15
                reply[_UNIVERSE], reply[_BIND_INDEX] = universe & 15, (index % 255) + 1
                yield reply

    def reply_ports(self, asked_from: int) -> "tuple[int, ...]":
        """Art-Net has the one port. Some programs ask from another, and listen only there."""
        return (self.PORT,) if asked_from == self.PORT else (self.PORT, asked_from)
