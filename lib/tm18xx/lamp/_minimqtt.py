"""adafruit_minimqtt as a Link, which stubs/lamp_interfaces.pyi describes."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from lamp_interfaces import Hear, MiniMqttClient

_KEEP_ALIVE_S = const(60)
_WAITS_MS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 2000, 5000, 10_000)


class MiniMqttLink:
    """The client reads only in `loop`, which takes its `socket_timeout` however little comes."""

    def __init__(
        self, client: "MiniMqttClient", hear: "Hear", drop: "Callable[[str], None]"
    ) -> None:
        self._client, self._hear, self._drop = client, hear, drop
        self._topics: "tuple[str, ...]" = ()
        self.hang_up()
        self.hold_ms = self._shortest_loop_ms()
        # With none, `loop` would ping at each turn.
        client.keep_alive = self.keep_alive_s = client.keep_alive or _KEEP_ALIVE_S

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
        self._client.connect()

    def subscribe(self, topics: "tuple[str, ...]") -> None:
        self._topics = topics
        for topic in topics:
            self._client.add_topic_callback(topic, self._on_message)
        self._client.subscribe([(topic, 0) for topic in topics])

    def publish(self, topic: str, payload: bytes) -> None:
        self._client.publish(topic, payload, retain=True)

    def listen(self) -> None:
        try:
            self._client.loop(self.hold_ms / 1000)
        except UnicodeError:  # it has read the whole message, and can go on
            self._drop("a command must be a JSON object, not bytes that are no text")
        except MemoryError:  # it has not
            self._drop("a message must fit in RAM")
            raise

    def hang_up(self) -> None:
        if self._client.is_connected():
            self._client.disconnect()

    def close(self) -> None:
        for topic in self._topics:
            self._client.remove_topic_callback(topic)
        self.hang_up()
