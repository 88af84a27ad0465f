"""A strip or a view as an output of show software: xLights, FPP, LedFx, Hyperion, QLC+."""

from typing import ClassVar

from _typeshed import ReadableBuffer
from typing_extensions import Self

from . import _Lights

class _Counts:
    @property
    def frames(self) -> int:
        """The pictures that were shown."""
    @property
    def dropped(self) -> int:
        """The packets that were short, oversized, late, foreign, out of range or kept missing."""
    @property
    def last_drop(self) -> str | None:
        """Why the last of those was dropped."""

class _Receiver(_Counts):
    def feed(self, data: ReadableBuffer) -> bool:
        """Take a datagram, or some serial bytes. True if that completed a picture, now shown."""
    def poll(self, source: object = None) -> bool:
        """Feed what is waiting in a socket or a serial port, up to one picture. None means USB."""
    def close(self) -> None:
        """Let go of what `poll` reads. A socket stays open."""

class Adalight(_Receiver):
    """Adalight, over a serial port."""

    def __init__(self, strip: _Lights, *, timeout: float = 2.5, blank: bool = False) -> None:
        """Shows the picture with its last byte.

        :param timeout: the seconds without data after which the sender counts as gone
        :param blank: whether the strip then goes black, or holds its picture
        """

class DDP(_Receiver):
    """The Distributed Display Protocol."""

    PORT: ClassVar[int]
    def __init__(
        self,
        strip: _Lights,
        *,
        channels: int | None = None,
        timeout: float = 2.5,
        blank: bool = False,
    ) -> None:
        """Shows the picture when a packet has the push flag.

        :param channels: the bytes that the sender gives a pixel, 3, 4 or 5. None is the strip's own
        :param timeout: the seconds without data after which the sender counts as gone
        :param blank: whether the strip then goes black, or holds its picture
        """

class E131(_Receiver):
    """ANSI E1.31. Of several senders of a universe, the one with the highest priority counts."""

    PORT: ClassVar[int]
    universes: range
    """Those that the strip takes."""
    def __init__(
        self,
        strip: _Lights,
        universe: int = 1,
        *,
        universe_size: int | None = None,
        channels: int | None = None,
        timeout: float = 2.5,
        blank: bool = False,
    ) -> None:
        """Shows the picture when every universe has come, or at the sync packet.

        :param universe: the first one
        :param universe_size: the channels used of each universe, up to 512. None is the sender's
        :param channels: the bytes that the sender gives a pixel, 3, 4 or 5. None is the strip's own
        :param timeout: the seconds without data after which the sender counts as gone
        :param blank: whether the strip then goes black, or holds its picture
        """

class ArtNet(_Receiver):
    """Art-Net 4: ArtDmx and ArtSync."""

    PORT: ClassVar[int]
    universes: range
    """Those that the strip takes."""
    def __init__(
        self,
        strip: _Lights,
        universe: int = 0,
        *,
        universe_size: int | None = None,
        channels: int | None = None,
        timeout: float = 6,
        blank: bool = False,
    ) -> None:
        """Shows the picture when every universe has come, or at the sync packet.

        :param universe: the first one, as a port-address of 15 bits
        :param universe_size: the channels used of each universe, up to 512. None is the sender's
        :param channels: the bytes that the sender gives a pixel, 3, 4 or 5. None is the strip's own
        :param timeout: the seconds without data after which the sender counts as gone. A still
            scene may be repeated only every 4 s
        :param blank: whether the strip then goes black, or holds its picture
        """

class Node(_Counts):
    """Shows what comes over the board's Wi-Fi by DDP, E1.31 or Art-Net. It does not connect."""

    def __init__(
        self,
        strip: _Lights,
        name: str = "tm18xx",
        *,
        e131_universe: int | None = 1,
        artnet_universe: int | None = 0,
        universe_size: int | None = None,
        channels: int | None = None,
        timeout: float = ...,
        blank: bool = False,
    ) -> None:
        """Opens a socket for each protocol.

        :param name: what xLights and QLC+ list it as
        :param e131_universe: the first one, or None to leave E1.31 out
        :param artnet_universe: the first one, or None to leave Art-Net out
        :param universe_size: the channels used of each universe, up to 512. None is the sender's
        :param channels: the bytes that the sender gives a pixel, 3, 4 or 5. None is the strip's own
        :param timeout: the seconds without data after which the sender counts as gone. Left out,
            it is 2.5, and 6 for Art-Net
        :param blank: whether the strip then goes black, or holds its picture
        """
    @property
    def address(self) -> str | None:
        """The board's own, or None while it is not connected."""
    @property
    def sender(self) -> tuple[str, str] | None:
        """The protocol and the address of the sender that it follows."""
    def poll(self) -> bool:
        """Deal with what has come. True if a picture was shown.

        Only CircuitPython waits, up to 50 ms, for a sender whose packets it has lost.
        """
    async def run(self) -> None:
        """`poll()` as a task, until the node is closed."""
    def close(self) -> None:
        """Leave the groups and close the sockets. The strip stays as it is."""
    def __enter__(self) -> Self: ...
    def __exit__(self, *exception: object) -> None: ...
