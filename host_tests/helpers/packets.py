"""Packets of the show protocols, built from their specifications."""

import struct


def ddp(data=b"", offset=0, push=True, sequence=0, kind=0x0B, device=1, timecode=False):
    flags = 0x40 | 0x10 * timecode | push
    header = struct.pack(">BBBBIH", flags, sequence, kind, device, offset, len(data))
    return header + bytes(4 * timecode) + data


def ddp_query(device):
    return bytes((0x42, 0, 0, device)) + bytes(6)


def _acn(vector, body, cid=b"sender"):
    framing = struct.pack(">H", 0x7002 + len(body)) + body
    root = struct.pack(">HI16s", 0x7016 + len(framing), vector, cid)
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + root + framing


def e131(
    data,
    universe=1,
    sequence=0,
    sync=0,
    options=0,
    priority=100,
    start_code=0,
    name=b"test",
    cid=b"sender",
):
    framing = struct.pack(">I64sBHBBH", 2, name, priority, sync, sequence, options, universe)
    dmp = struct.pack(">HBBHHHB", 0x700B + len(data), 2, 0xA1, 0, 1, len(data) + 1, start_code)
    return _acn(4, framing + dmp + data, cid)


def e131_sync(address):
    return _acn(8, struct.pack(">IBHH", 1, 0, address, 0))


def artnet(data, universe=0, sequence=0):
    address = struct.pack("<BBH", sequence, 0, universe)
    return b"Art-Net\0\0\x50\0\x0e" + address + struct.pack(">H", len(data)) + data


ART_SYNC = b"Art-Net\0\0\x52\0\x0e\0\0"
ART_POLL = b"Art-Net\0\0\x20\0\x0e\2\0"


def art_poll_for(bottom, top):
    return ART_POLL[:12] + struct.pack(">BBHH", 0x20, 0, top, bottom)


def adalight(data, count=None):
    high, low = divmod(len(data) // 3 - 1 if count is None else count, 256)
    return b"Ada" + bytes((high, low, high ^ low ^ 0x55)) + data


def picture(protocol, data, sequence=1, size=510):
    """All the packets of one picture."""
    if protocol == "Adalight":
        return [adalight(data)]
    if protocol == "DDP":
        starts = range(0, len(data), 1440)
        return [ddp(data[at : at + 1440], at, at == starts[-1], sequence) for at in starts]
    build, first = (e131, 1) if protocol == "E131" else (artnet, 0)
    starts = enumerate(range(0, len(data), size), first)
    return [build(data[at : at + size], universe, sequence) for universe, at in starts]
