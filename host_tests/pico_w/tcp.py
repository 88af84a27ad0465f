"""TCP servers behind the mock access point. No socket is opened, and nothing is sent twice."""

from ipaddress import IPv4Address

from rp2040py.external.cyw43 import net

_MSS, _WINDOW, _WRAP = 536, 8192, 1 << 32


class Connection:
    """Set `on_data` and `on_close`."""

    def __init__(self, air, packet, syn):
        self._air, self._ips = air, (packet.dst_ip, packet.src_ip)
        self._ports = (syn.dst_port, syn.src_port)
        self._sent = self._acked = 1000
        self._heard, self._window = (syn.seq + 1) % _WRAP, syn.window
        self._waiting, self.is_open = b"", True
        self.on_data = self.on_close = lambda *data: None

    def segment(self, flags=0, payload=b""):
        numbers = (self._sent, self._heard, flags | net.TCP_ACK, _WINDOW)
        segment = net.pack_tcp(*self._ips, *self._ports, *numbers, payload)
        self._air.send_ip(*(str(IPv4Address(ip)) for ip in self._ips), net.IP_PROTO_TCP, segment)
        self._sent += len(payload) + bool(flags & (net.TCP_SYN | net.TCP_FIN))

    def send(self, data=b""):
        self._waiting += data
        while self._waiting and (room := self._acked + self._window - self._sent) > 0:
            size = min(room, _MSS)
            self.segment(net.TCP_PSH, self._waiting[:size])
            self._waiting = self._waiting[size:]

    def close(self):
        if self.is_open:
            self.is_open = False
            self.segment(net.TCP_FIN)
            self.on_close()

    def hear(self, segment):
        self._acked, self._window = max(self._acked, segment.ack), segment.window
        ends = bool(segment.flags & net.TCP_FIN)
        if segment.payload or ends:
            is_next = segment.seq == self._heard
            self._heard = (self._heard + is_next * (len(segment.payload) + ends)) % _WRAP
            self.segment()
            if is_next and self.is_open:
                self.on_data(segment.payload)
            if is_next and ends:
                self.close()
        self.send()


class Tcp:
    """`ports` has a function for each server, which gets each new Connection."""

    def __init__(self, air):
        self._air, self._connections = air, {}
        self.ports, self.answers = {}, True
        air.protocols[net.IP_PROTO_TCP] = self._hear

    def _hear(self, packet):
        segment = net.parse_tcp(packet.payload)
        key = (segment.src_port, segment.dst_port)
        if not self.answers:
            return
        if segment.flags & net.TCP_RST:
            self._connections.pop(key, None)
        elif segment.flags & net.TCP_SYN and segment.dst_port not in self.ports:
            Connection(self._air, packet, segment).segment(net.TCP_RST)
        elif segment.flags & net.TCP_SYN:
            self._connections[key] = connection = Connection(self._air, packet, segment)
            connection.segment(net.TCP_SYN)
            self.ports[segment.dst_port](connection)
        elif key in self._connections:
            self._connections[key].hear(segment)
