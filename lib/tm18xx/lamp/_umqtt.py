"""umqtt.simple as a Link, which stubs/lamp_interfaces.pyi describes."""

from errno import ECONNRESET, ETIMEDOUT

from micropython import const

from .._runtime import transport
from .._transport import ms_since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from lamp_interfaces import Hear, Stream, UmqttClient

_ANSWER_MS = const(2000)  # only while connecting
_WRITE_MS = const(40)
_KEEP_ALIVE_S = const(60)
_MOST_BYTES = const(2048)  # of a packet's topic and payload
_MORE = const(0x80)  # in each byte of a packet's length but the last


class WholePackets:
    """Takes the place of the client's socket. After a packet's first byte the client would wait for
    the rest without an end, so this hands over nothing until all is there.
    """

    def __init__(self, stream: "Stream", drop: "Callable[[str], None]") -> None:
        stream.setblocking(False)
        self._stream, self._drop, self.close = stream, drop, stream.close
        self._waits = False
        self._whole = self._part = b""
        self._missing = -1  # of the packet that is coming, once its length is known

    def setblocking(self, waits: bool) -> None:
        self._waits = waits

    def read(self, size: int) -> "bytes | None":
        start = transport.ticks_ms()
        while size and not self._whole:
            if not (self._gather() or self._waits):
                return None
            if ms_since(start, transport.ticks_ms()) > _ANSWER_MS:
                raise OSError(ETIMEDOUT)
        data, self._whole = self._whole[:size], self._whole[size:]
        return data

    def _gather(self) -> bool:
        """False if there is nothing more to do for now."""
        data = self._stream.read(1 if self._missing < 0 else min(self._missing, _MOST_BYTES))
        if data is None:
            return False
        if not data:
            raise OSError(ECONNRESET)
        if self._missing < 0:
            self._part += data
            if len(self._part) > 1 and not (data[0] & _MORE):
                self._begin(self._part[1:])
        else:
            self._missing -= len(data)
            self._part = self._part and self._part + data  # it is empty if it is too large
        is_wanted = bool(self._part)
        if not self._missing:
            self._whole, self._part, self._missing = self._part, b"", -1
        return is_wanted

    def _begin(self, length: bytes) -> None:
        self._missing = sum([(byte & ~_MORE) << (7 * at) for at, byte in enumerate(length)])
        if self._missing > _MOST_BYTES:
            self._part = b""
            self._drop("a message must be %d bytes at most, not %d" % (_MOST_BYTES, self._missing))

    def write(self, data: "bytes | str", size: "int | None" = None) -> None:
        rest = (data.encode() if isinstance(data, str) else data)[:size]
        start = transport.ticks_ms()
        while rest := rest[self._stream.write(rest) or 0 :]:
            if ms_since(start, transport.ticks_ms()) > _WRITE_MS:
                raise OSError(ETIMEDOUT)


class UmqttLink:
    listen_ms = 20

    def __init__(self, client: "UmqttClient", hear: "Hear", drop: "Callable[[str], None]") -> None:
        self._client, self._hear, self._drop = client, hear, drop
        # Without one, a broker never finds out that the board has lost its power.
        client.keepalive = self.keep_alive_s = client.keepalive or _KEEP_ALIVE_S
        self._programs_callback = client.cb
        client.set_callback(self._on_message)

    def _on_message(self, topic: bytes, payload: bytes) -> None:
        if not self._hear(topic.decode(), payload) and self._programs_callback:
            self._programs_callback(topic, payload)

    def connect(self, will_topic: str, will: bytes) -> None:
        client = self._client
        self.hang_up()
        client.set_last_will(will_topic.encode(), will, retain=True)
        client.connect(timeout=_ANSWER_MS / 1000)
        assert client.sock
        client.sock = WholePackets(client.sock, self._drop)

    def subscribe(self, topics: "tuple[str, ...]") -> None:
        for topic in topics:
            self._client.subscribe(topic.encode())

    def publish(self, topic: str, payload: bytes) -> None:
        self._client.publish(topic.encode(), payload, retain=True)

    def listen(self) -> None:
        self._client.check_msg()

    def hang_up(self) -> None:
        try:
            if self._client.sock:
                self._client.sock.close()
        except OSError:
            pass

    def close(self) -> None:
        self._client.set_callback(self._programs_callback)
        try:
            if self._client.sock:
                self._client.disconnect()
        except OSError:
            self.hang_up()
