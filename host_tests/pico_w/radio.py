"""rp2040py's model of the CYW43439, without its bridge to the host's network, and corrected."""

import struct

from rp2040py.external.cyw43 import bus
from rp2040py.gpio_pin import GPIOPinState

from pico_w.spi import DATA, Spi

MAC = bus._GUEST_MAC
_POWER = 23
_SEQUENCE, _CREDIT = 4, 9  # in the header of each packet on the bus
_CREDITS = 8
_IOCTL = bus.SDPCM_HEADER_LEN
_PAYLOAD = _IOCTL + bus.IOCTL_HEADER_LEN
_MULTICAST_LIST = b"mcast_list\0"
_NO_NETWORK = 3
_JOIN_SECONDS = 0.02


class Radio(bus.GSPIBus):
    """`air` is the access point: `in_reach`, `later(seconds, call)` and `from_board(frame)`."""

    def __init__(self, mcu, air):
        super().__init__()
        self._air = air
        self.nat_bridge = self  # the model's name for what takes the frames
        self.power_off()
        self._data_pin = mcu.gpio[DATA]
        Spi(mcu, self)
        mcu.gpio[_POWER].add_listener(self._on_power)

    def _on_power(self, state, was):
        if state == GPIOPinState.LOW:
            self.power_off()

    def power_off(self):
        super().power_off()
        self.linked = False
        self.multicast = []  # the addresses that it lets through
        self._sequence, self._request = 0, b""

    # The bus.

    def select(self, on):
        self._on_cs_change(on)

    def exchange(self, sent):
        first, *words = (self._word(word) for (word,) in struct.iter_unpack(">I", sent))
        command = bus._decode_header(first)
        if not command.write:
            self._start_response(command)
            return self._response_bytes
        value = bus._words_to_value(words, command.size)
        self.write_register(command.function, command.address, command.size, value)
        return b""

    def _activate_rx_packet(self, data):
        # The model grants a credit for each packet, so a one-way stream laps the driver's count.
        credit = (self._sequence + _CREDITS) & 255
        super()._activate_rx_packet(data[:_CREDIT] + bytes([credit]) + data[_CREDIT + 1 :])

    def _write_wlan(self, data):
        self._sequence, self._request = data[_SEQUENCE], data
        super()._write_wlan(data)

    def _build_ioctl_success_response(self, request_id, response_len=0, *, response_prefix=b""):
        command = int.from_bytes(self._request[_IOCTL : _IOCTL + 4], "little")
        name, _, value = self._request[_PAYLOAD:].partition(b"\0")
        if name + b"\0" == _MULTICAST_LIST and command == bus.WLC_SET_VAR:
            self.multicast = [value[4 + 6 * at :][:6] for at in range(value[0])]
        elif name + b"\0" == _MULTICAST_LIST:
            response_prefix = struct.pack("<I", len(self.multicast)) + b"".join(self.multicast)
        return super()._build_ioctl_success_response(
            request_id, response_len, response_prefix=response_prefix
        )

    # The link.

    def _queue_join_events(self):
        self._air.later(_JOIN_SECONDS, self._join)

    def _join(self):
        self.linked = self._air.in_reach
        if self.linked:
            super()._queue_join_events()
        else:
            self.queue_rx_packet(self._build_async_event(bus.CYW43_EV_SET_SSID, _NO_NETWORK))

    def lose_link(self):
        self.linked = False
        self.queue_rx_packet(self._build_async_event(bus.CYW43_EV_LINK, bus.CYW43_STATUS_SUCCESS))

    def reset(self):
        """The board has left the network."""
        self.linked = False

    def handle_outbound_ethernet_frame(self, frame):
        if self.linked:
            self._air.from_board(frame)

    def receive(self, frame):
        if self.linked and frame[:6] in (MAC, b"\xff" * 6, *self.multicast):
            self.queue_rx_ethernet_frame(frame)
