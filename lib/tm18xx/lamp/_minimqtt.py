"""adafruit_minimqtt as a Link, which stubs/lamp_interfaces.pyi describes."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from lamp_interfaces import Hear, MiniMqttClient

_KEEP_ALIVE_S = const(60)
_PING_MS = const(100)
_WAITS_MS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 2000, 5000, 10_000)


class MiniMqttLink:
    """The client's `loop` takes its `socket_timeout` however little comes. Its `ping` reads too,
    and ends with the broker's answer. So that serves, until an answer is late.
    """

    listen_ms = _PING_MS

    def __init__(
        self, client: "MiniMqttClient", hear: "Hear", drop: "Callable[[str], None]"
    ) -> None:
        self._client, self._hear, self._drop = client, hear, drop
        self._topics: "tuple[str, ...]" = ()
        self.hang_up()
        self._loop_ms, self._is_late = self._shortest_loop_ms(), False
        # With none, `loop` would ping at each turn.
        client.keep_alive = self.keep_alive_s = int(client.keep_alive) or _KEEP_ALIVE_S

    def _shortest_loop_ms(self) -> int:
        """The client does not tell its timeout, but `loop` refuses a shorter one first of all."""
        for ms in _WAITS_MS:
            try:
                self._client.loop(ms / 1000)
            except ValueError:
                continue
            except Exception:  # that it is not connected
                return ms
        raise ValueError("the client's socket_timeout must be 10 s at most: 0.1 is best")

    def _on_message(self, client: object, topic: str, payload: "str | bytearray") -> None:
        self._hear(topic, payload.encode() if isinstance(payload, str) else bytes(payload))

    def connect(self, will_topic: str, will: bytes) -> None:
        self.hang_up()
        self._client.will_set(will_topic, will, retain=True)
        # Without an id, only one client of a socket pool can reach each broker.
        self._client.connect(session_id=will_topic)
        self._is_late = False

    def subscribe(self, topics: "tuple[str, ...]") -> None:
        self._topics = topics
        for topic in topics:
            self._client.add_topic_callback(topic, self._on_message)
        self._client.subscribe([(topic, 0) for topic in topics])

    def publish(self, topic: str, payload: bytes) -> None:
        self._client.publish(topic, payload, retain=True)

    def listen(self) -> None:
        try:
            if self._is_late:
                self._is_late = not self._client.loop(self._loop_ms / 1000)
            else:
                self._ping()
        except UnicodeError:  # it has read the whole message, and can go on
            self._drop("a command must be a JSON object, not bytes that are no text")
        except MemoryError:  # it has not
            self._drop("a message must fit in RAM")
            raise
        # A fade keeps nine tenths of the time.
        self.listen_ms = 10 * self._loop_ms if self._is_late else _PING_MS

    def _ping(self) -> None:
        client = self._client
        self._is_late = True  # until the answer has been read
        try:
            client.keep_alive = 0.9 * self._loop_ms / 1000  # so it gives up after one empty wait
            client.ping()
            self._is_late = False
        except Exception as error:
            if "PINGRESP not returned" not in repr(error):
                raise
        finally:
            client.keep_alive = self.keep_alive_s

    def hang_up(self) -> None:
        if self._client.is_connected():
            self._client.disconnect()

    def close(self) -> None:
        for topic in self._topics:
            self._client.remove_topic_callback(topic)
        self.hang_up()
