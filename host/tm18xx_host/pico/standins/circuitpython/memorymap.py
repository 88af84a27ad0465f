"""Registers, a word at a time."""

from tm18xx_host.pico.standins import current

_sdk = current().sdk


class AddressRange:
    def __init__(self, *, start: int, length: int) -> None:
        self._start = start

    def __getitem__(self, word: slice) -> bytes:
        return int(_sdk.read(self._start + word.start)).to_bytes(4, "little")

    def __setitem__(self, word: slice, value: bytes) -> None:
        _sdk.write(self._start + word.start, int.from_bytes(value, "little"))
