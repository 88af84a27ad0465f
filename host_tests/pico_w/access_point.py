"""A network for one emulated board. It opens no socket: every frame stays in this process."""

import struct
from ipaddress import IPv4Address
from typing import NamedTuple

from rp2040py.external.cyw43 import net

from pico_w.radio import MAC, Radio
from tm18xx_host.pico.standins.loopback import air_seconds

ROUTER, BOARD = "192.0.2.254", "192.0.2.7"
BROADCAST = "255.255.255.255"
_DHCP_SERVER, _DHCP_CLIENT = 67, 68
_NETMASK, _GATEWAY, _LEASE, _MESSAGE_TYPE, _SERVER = 1, 3, 51, 53, 54  # DHCP's options


class Datagram(NamedTuple):
    source: tuple[str, int]
    destination: tuple[str, int]
    data: bytes


def packed(address):
    return IPv4Address(address).packed


def _mac_of(address):
    """Every host on the subnet is there, each with an address of its own."""
    octets = packed(address)
    if IPv4Address(address).is_multicast:
        return bytes((1, 0, 0x5E, octets[1] & 0x7F, *octets[2:]))
    return b"\xff" * 6 if octets[3] == 255 else b"\2\0" + octets


class AccessPoint:
    """Answers DHCP and ARP, and keeps the other datagrams that the board sends in `heard`.

    To add a peer, put a function in `protocols` under an IP protocol's number, or in `udp_ports`.
    It gets each `net.Ipv4Packet` or `Datagram`, and answers with `send_ip` or `send`.
    """

    def __init__(self, mcu):
        self._clock = mcu.clock
        self.radio = Radio(mcu, self)
        self.in_reach = True
        self.address = BOARD  # what DHCP gives
        self.arp_seconds = 0.005
        self.air_seconds = air_seconds  # that a datagram of so many bytes takes
        self.protocols = {net.IP_PROTO_UDP: self._on_udp}
        self.udp_ports = {_DHCP_SERVER: self._on_dhcp}
        self.heard = []
        self._free_at = 0.0  # when the air is

    @property
    def now(self):
        """In emulated seconds."""
        return self._clock.nanos / 1e9

    def later(self, seconds, call):
        self._clock.create_alarm(call).schedule(seconds * 1e9)

    def go_away(self):
        """Until `in_reach` is set, and the board connects again."""
        self.in_reach = False
        self.radio.lose_link()

    @property
    def groups(self):
        """The E1.31 universes whose multicast the radio lets through."""
        return sorted(
            int.from_bytes(mac[4:], "big")
            for mac in self.radio.multicast
            if mac[:4] == b"\1\0^\x7f"
        )

    # To the board.

    def send(self, source, destination, data):
        """A datagram between two (address, port), as soon as the air is free."""
        addresses = packed(source[0]), packed(destination[0])
        datagram = net.pack_udp(*addresses, source[1], destination[1], data)
        self.send_ip(source[0], destination[0], net.IP_PROTO_UDP, datagram)

    def send_ip(self, source, destination, protocol, payload):
        packet = net.pack_ipv4(packed(source), packed(destination), protocol, payload)
        to = MAC if destination == self.address else _mac_of(destination)
        frame = net.pack_ethernet(to, _mac_of(source), net.ETHERTYPE_IPV4, packet)
        self._free_at = max(self._free_at, self.now) + self.air_seconds(len(payload) - 8)
        self.later(self._free_at - self.now, lambda: self.radio.receive(frame))

    # From the board.

    def from_board(self, frame):
        ethernet = net.parse_ethernet(frame)
        if ethernet.ethertype == net.ETHERTYPE_ARP:
            self._on_arp(net.parse_arp(ethernet.payload))
        elif ethernet.ethertype == net.ETHERTYPE_IPV4:
            packet = net.parse_ipv4(ethernet.payload)
            if packet and packet.proto in self.protocols:
                self.protocols[packet.proto](packet)

    def _on_arp(self, arp):
        asked = str(IPv4Address(arp.target_ip))
        if arp.op == net.ARP_OP_REQUEST and asked != self.address:
            mac = _mac_of(asked)
            reply = net.pack_arp(net.ARP_OP_REPLY, mac, arp.target_ip, MAC, arp.sender_ip)
            frame = net.pack_ethernet(MAC, mac, net.ETHERTYPE_ARP, reply)
            self.later(self.arp_seconds, lambda: self.radio.receive(frame))

    def _on_udp(self, packet):
        udp = net.parse_udp(packet.payload)
        source, destination = (str(IPv4Address(each)) for each in (packet.src_ip, packet.dst_ip))
        datagram = Datagram((source, udp.src_port), (destination, udp.dst_port), udp.payload)
        self.udp_ports.get(udp.dst_port, self.heard.append)(datagram)

    def _on_dhcp(self, datagram):
        asked = net.parse_dhcp(datagram.data)
        answers = {
            net.DHCP_MSG_DISCOVER: net.DHCP_MSG_OFFER,
            net.DHCP_MSG_REQUEST: net.DHCP_MSG_ACK,
        }
        if kind := answers.get(asked.options[_MESSAGE_TYPE][0]):
            options = {
                _MESSAGE_TYPE: bytes([kind]),
                _SERVER: packed(ROUTER),
                _LEASE: struct.pack(">I", 86_400),
                _NETMASK: packed("255.255.255.0"),
                _GATEWAY: packed(ROUTER),
            }
            reply = net.pack_dhcp(net.DHCP_OP_REPLY, asked.xid, MAC, packed(self.address), options)
            self.send((ROUTER, _DHCP_SERVER), (BROADCAST, _DHCP_CLIENT), reply)
