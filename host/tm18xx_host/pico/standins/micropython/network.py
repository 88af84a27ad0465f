"""Wi-Fi that takes its share of PIO and DMA, and whose address is the host's loopback."""

from tm18xx_host.pico.standins import current, loopback

_pico = current()
STA_IF, AP_IF = 0, 1
_SPARE_PLACES = 5  # in the radio's multicast list

if _pico.board.wifi is None:
    raise ImportError(f"a {_pico.board.name} has no Wi-Fi: try --board pico_w")


class WLAN:
    PM_NONE = 0x10

    def __init__(self, interface: int = STA_IF) -> None:
        pass

    def active(self, on: bool) -> None:
        if on and _pico.board.wifi:
            _pico.sdk.start_wifi(_pico.board.wifi)

    def config(self, **settings: object) -> None:
        pass

    def connect(self, ssid: str, key: str | None = None) -> None:
        pass

    def ioctl(self, command: int, buffer: bytearray) -> None:
        if not buffer.startswith(b"mcast_list\0"):
            _pico.refuse("WLAN.ioctl, but for the multicast list")
        groups = list(dict.fromkeys(loopback.groups.get(_pico, ())))[:_SPARE_PLACES]
        macs = [bytes((1, 0, 0x5E, group[1] & 0x7F, *group[2:])) for group in groups]
        answer = len(macs).to_bytes(4, "little") + b"".join(macs)
        buffer[: len(answer)] = answer

    def isconnected(self) -> bool:
        return _pico.sdk.wifi_started

    def ifconfig(self) -> tuple[str, ...]:
        return ("127.0.0.1", "255.0.0.0", "127.0.0.1", "127.0.0.1")
