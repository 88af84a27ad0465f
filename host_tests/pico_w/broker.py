"""As much of an MQTT 3.1.1 broker as one board needs: QoS 0, and no wildcards."""

import json

_CONNECT, _PUBLISH, _SUBSCRIBE, _PING, _DISCONNECT = 1, 3, 8, 12, 14


def _packet(first, body):
    size, length = len(body), b""
    while size > 127:
        size, length = size >> 7, length + bytes([size & 127 | 128])
    return bytes([first]) + length + bytes([size]) + body


def _take_text(data):
    end = 2 + int.from_bytes(data[:2], "big")
    return data[2:end], data[end:]


class Broker:
    """`heard` has the last payload on each topic, and `login` the texts of the last CONNECT."""

    def __init__(self):
        self.heard, self.login, self.connection = {}, [], None
        self._topics, self._data = set(), b""

    def accept(self, connection):
        if self.connection:
            self.connection.on_data = lambda data: None
        self.connection, self._topics, self._data = connection, set(), b""
        connection.on_data = self._hear

    def say(self, topic, payload):
        payload = json.dumps(payload).encode() if isinstance(payload, dict) else payload
        self.heard[topic] = payload
        if topic in self._topics:
            name = topic.encode()
            self.connection.send(_packet(0x30, len(name).to_bytes(2, "big") + name + payload))

    def json(self, topic):
        return json.loads(self.heard.get(topic, "{}"))

    def _hear(self, data):
        self._data += data
        while last := next((at for at, byte in enumerate(self._data) if at and byte < 128), 0):
            digits = self._data[1 : last + 1]
            end = last + 1 + sum((byte & 127) << 7 * at for at, byte in enumerate(digits))
            if len(self._data) < end:
                return
            packet, self._data = self._data[:end], self._data[end:]
            self._obey(packet[0] >> 4, packet[last + 1 :])

    def _obey(self, kind, body):
        if kind == _CONNECT:
            self.login, rest = [], body[10:]
            while rest:
                text, rest = _take_text(rest)
                self.login.append(text.decode())
            self.connection.send(_packet(0x20, bytes(2)))
        elif kind == _PUBLISH:
            topic, payload = _take_text(body)
            self.say(topic.decode(), payload)
        elif kind == _SUBSCRIBE:
            granted, rest = b"", body[2:]
            while rest:
                topic, rest = _take_text(rest)
                self._topics.add(topic.decode())
                granted, rest = granted + b"\0", rest[1:]
            self.connection.send(_packet(0x90, body[:2] + granted))
        elif kind == _PING:
            self.connection.send(_packet(0xD0, b""))
        elif kind == _DISCONNECT:
            self.connection.close()
