"""What show programs send for one picture, after their sources. None of them was run.

Each function takes the levels, the bytes of a pixel, and how many pictures went before.
"""

import struct

from helpers.packets import ART_SYNC, adalight, artnet, ddp, e131


def cut(data, size, first=0):
    return [(first + at // size, data[at : at + size]) for at in range(0, len(data), size)]


def _ddp(data, kind, number, push=True):
    parts = cut(data, 1440)
    return [
        ddp(part, 1440 * at, push and at == len(parts) - 1, number(at, len(parts)), kind)
        for at, part in parts
    ]


# xLights: src-core/outputs/{DDP,E131,ArtNet}Output.cpp


def xlights_ddp(data, bpp, count, push=True):
    return _ddp(data, 0, lambda at, parts: (count * parts + at) % 15 + 1, push)


def xlights_ddp_sync(data, bpp, count):
    return [*xlights_ddp(data, bpp, count, push=False), ddp(kind=0x80)]


def xlights_ddp_spare_channels(data, bpp, count):
    """A controller has 512 channels until it is resized, whatever its models need."""
    return xlights_ddp(data + b"\xff" * (512 - len(data) % 512), bpp, count)


def xlights_e131(data, bpp, count):
    return [e131(part.ljust(510, b"\0"), at, count % 256) for at, part in cut(data, 510, 1)]


def xlights_artnet(data, bpp, count):
    """With the universes of the node's ArtPollReply, the last one sized to fit: it may be odd."""
    return [artnet(part, at, count % 256) for at, part in cut(data, 510)]


# FPP: src/channeloutput/{DDP,E131,ArtNet}.cpp


def fpp_ddp(data, bpp, count):
    """One-based. Its packets are those of xLights."""
    return xlights_ddp(data, bpp, count)


def fpp_e131(data, bpp, count, size=510):
    parts = cut(data, size, 1)
    return [e131(part.ljust(size, b"\0"), at, (count + 1) % 256) for at, part in parts]


def fpp_e131_512(data, bpp, count):
    return fpp_e131(data, bpp, count, 512)


def fpp_artnet(data, bpp, count):
    parts = cut(data, 510)
    return [*(artnet(part.ljust(510, b"\0"), at, count % 255 + 1) for at, part in parts), ART_SYNC]


# LedFx 2.1.9: ledfx/devices/{ddp,e131,artnet,packets}.py


def ledfx_ddp(data, bpp, count):
    return _ddp(data, 0x0B, lambda at, parts: (count + 1) % 15 + 1)


def ledfx_e131(data, bpp, count):
    """The sync packet that these ask for goes to a multicast group of its own."""
    parts = cut(data, 510, 1)
    return [e131(part.ljust(512, b"\0"), at, count % 256, sync=63999) for at, part in parts]


def ledfx_artnet(data, bpp, count):
    """One sequence runs through all the universes."""
    parts = cut(data, 510)
    return [
        artnet(part.ljust(510, b"\0"), at, (count * len(parts) + at) % 256) for at, part in parts
    ]


def ledfx_adalight(data, bpp, count):
    return [adalight(data, len(data) // 3)]


# Hyperion 2.2: libsrc/leddevice/dev_net/LedDeviceUdp{Ddp,E131,ArtNet}.cpp, LedDeviceAdalight.cpp


def hyperion_ddp(data, bpp, count):
    return _ddp(data, {3: 0x8B, 4: 0x9B}[bpp], lambda at, parts: (count * parts + at) % 16)


def hyperion_e131(data, bpp, count, size=512):
    parts = cut(data, size, 1)
    return [e131(part, at, (count + 1) % 256, name=b"hyperion on tv") for at, part in parts]


def hyperion_e131_510(data, bpp, count):
    return hyperion_e131(data, bpp, count, 510)


def hyperion_artnet(data, bpp, count):
    packets = [artnet(part, at, (count + 1) % 256) for at, part in cut(data, 512 - 512 % bpp, 1)]
    return [p[:16] + struct.pack(">H", len(p) - 18 + len(p) % 2) + p[18:] for p in packets]


def hyperion_adalight(data, bpp, count):
    return [adalight(data)]


# QLC+: plugins/E1.31/e131{controller,packetizer}.cpp, plugins/artnet/src/artnet*.cpp
# No fixture spans two universes.


def qlc_e131(data, bpp, count, full=512):
    parts = cut(data, 512 - 512 % bpp, 1)
    return [e131(part.ljust(full, b"\0"), at, count % 255 + 1) for at, part in parts]


def qlc_e131_partial(data, bpp, count):
    return qlc_e131(data, bpp, count, 0)


def qlc_artnet(data, bpp, count, full=512):
    parts = cut(data, 512 - 512 % bpp)
    return [
        artnet(part.ljust(full or len(part) + len(part) % 2, b"\0"), at, count % 255 + 1)
        for at, part in parts
    ]


def qlc_artnet_partial(data, bpp, count):
    return qlc_artnet(data, bpp, count, 0)
