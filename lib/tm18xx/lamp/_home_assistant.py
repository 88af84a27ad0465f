"""A lamp as a light in Home Assistant: staying connected, and what is due when."""

from micropython import const

from .._checks import refuse
from .._runtime import transport
from .._transport import ms_since
from ._lamp import Lamp
from ._messages import OFFLINE, ONLINE, STATUS, Topics, config_of, obey, state_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lamp_interfaces import Link

_REPORT_MS = const(250)  # the least from one state to the next
_BEAT_MS = const(15_000)
_ECHO_MS = const(10_000)
_FIRST_PAUSE_MS, _LONGEST_PAUSE_MS = 1000, 30_000
_MOST_LETTERS = const(64)

_clients: "list[object]" = []  # those in use: each has room for one will


class HomeAssistant:
    """Makes `lamp` a light called `name`, through a client of umqtt.simple or adafruit_minimqtt.

    The light says "online" now and then, and listens for that: no echo means that the broker is
    gone. That works alike with both clients, and waits for nothing.
    """

    def __init__(self, lamp: Lamp, client: object, *, name: str) -> None:
        if not isinstance(lamp, Lamp):
            refuse("lamp", "a Lamp", type(lamp), TypeError)
        if not (isinstance(name, str) and name.strip() and len(name) <= _MOST_LETTERS):
            refuse("name", "text of 1 to %d characters" % _MOST_LETTERS, name)
        if client in _clients:
            raise ValueError("client serves another HomeAssistant: give each its own, or close()")
        self._lamp, self._client, self._topics = lamp, client, Topics(name)
        self._config = config_of(lamp, name, self._topics)
        self._link = self._link_for(client)
        self.connected = self._closed = False
        self.dropped = 0  # commands that changed nothing
        self.last_drop: "str | None" = None  # why
        self.last_error: "str | None" = None  # why the broker was last out of reach
        self._pause_ms = self._tried_at = self._echo_from = 0
        _clients.append(client)

    def _link_for(self, client: object) -> "Link":
        if hasattr(client, "will_set"):
            from ._minimqtt import MiniMqttLink

            return MiniMqttLink(client, self._hear, self._drop)  # type: ignore[arg-type]
        # umqtt.robust, which has `reconnect`, tries for ever inside one call.
        if not hasattr(client, "set_last_will") or hasattr(client, "reconnect"):
            refuse("client", "one of umqtt.simple or adafruit_minimqtt", type(client), TypeError)
        from ._umqtt import UmqttLink

        return UmqttLink(client, self._hear, self._drop)  # type: ignore[arg-type]

    def poll(self) -> bool:
        """Do what is due, for the lamp too. True if a picture was shown."""
        if self._closed:
            raise ValueError("this HomeAssistant is closed: make a new one")
        shown = self._lamp.poll()
        tick = transport.ticks_ms()
        try:
            if self.connected:
                self._converse(tick)
            elif ms_since(self._tried_at, tick) >= self._pause_ms:
                self._connect()
        except Exception as error:  # the clients have no common one, and even assert
            self.connected, self.last_error = False, repr(error)
            self._link.hang_up()
            self._tried_at = transport.ticks_ms()
            self._pause_ms = min(max(2 * self._pause_ms, _FIRST_PAUSE_MS), _LONGEST_PAUSE_MS)
        return shown

    def _connect(self) -> None:
        link, topics = self._link, self._topics
        link.connect(topics.availability, OFFLINE)
        # A retained command is stale, and may be too large to read. If the broker hands it over
        # all the same, it does so before the first "online".
        link.publish(topics.command, b"")
        self._takes_commands = False
        link.subscribe((topics.command, topics.availability, STATUS))
        self._beat_at = self._listened_at = self._reported_at = transport.ticks_ms()
        self._beat_ms = min(_BEAT_MS, 500 * link.keep_alive_s)
        self._awaits_echo, self.connected = False, True
        self._announce()

    def _announce(self) -> None:
        self._config_is_due = self._beat_is_due = True
        self._reported: object = None

    def _converse(self, tick: int) -> None:
        """One thing at a time, so that the lamp gets its turn in between."""
        lamp, link, topics = self._lamp, self._link, self._topics
        if self._config_is_due:
            link.publish(topics.config, self._config)
            self._config_is_due = False
        elif self._state_is_due(tick):
            link.publish(topics.state, state_of(lamp))
        elif self._beat_is_due or ms_since(self._beat_at, tick) >= self._beat_ms:
            link.publish(topics.availability, ONLINE)
            self._echo_from = self._echo_from if self._awaits_echo else tick
            self._beat_at, self._beat_is_due, self._awaits_echo = tick, False, True
        elif ms_since(self._listened_at, tick) >= link.listen_ms:
            link.listen()
            self._listened_at = transport.ticks_ms()
            if self._awaits_echo and ms_since(self._echo_from, tick) > _ECHO_MS:
                raise OSError("the broker has not answered for %d s" % (_ECHO_MS // 1000))

    def _state_is_due(self, tick: int) -> bool:
        """The program may set the lamp too."""
        if self._reported and ms_since(self._reported_at, tick) < _REPORT_MS:
            return False
        lamp, before = self._lamp, self._reported
        self._reported = (lamp.on, lamp.colour, lamp.kelvin, lamp.brightness, lamp.effect)
        self._reported_at = tick
        return self._reported != before

    def _hear(self, topic: str, payload: bytes) -> bool:
        """False if the message is not ours."""
        self._awaits_echo = False
        if topic == self._topics.command:
            self._obey(payload)
        elif topic == self._topics.availability and payload == ONLINE:
            self._pause_ms, self._takes_commands = 0, True  # the connection is known to work
        elif topic == self._topics.availability:
            self._beat_is_due = True  # that was the will of an earlier connection
        elif topic != STATUS:
            return False
        elif payload == ONLINE:
            self._announce()
        return True

    def _obey(self, payload: bytes) -> None:
        if not (payload and self._takes_commands):  # an empty one only clears what is retained
            return
        try:
            obey(self._lamp, payload)
            self._reported = None
        except (ValueError, TypeError) as error:
            self._drop(str(error))

    def _drop(self, why: str) -> None:
        self.dropped += 1
        self.last_drop = why

    async def run(self) -> None:
        """Poll as an asyncio task, until it is cancelled or closed."""
        import asyncio

        while not self._closed:
            self.poll()
            await asyncio.sleep(0.002)

    def close(self) -> None:
        """Say that the light is unavailable, and disconnect. The lamp stays as it is."""
        if self._closed:
            return
        was_connected, self.connected, self._closed = self.connected, False, True
        _clients.remove(self._client)
        try:
            if was_connected:
                self._link.publish(self._topics.availability, OFFLINE)
        except Exception as error:  # then the will says it
            self.last_error = repr(error)
        self._link.close()

    def __enter__(self) -> "HomeAssistant":
        return self

    def __exit__(self, kind: object = None, error: object = None, trace: object = None) -> None:
        self.close()
