"""sigrok's .sr: a zip of a `metadata` file and of raw samples, a bit for each channel."""

import re
import zipfile

import numpy as np

from tm18xx_host.capture.archive import blocks, parts, settings
from tm18xx_host.capture.model import (
    Capture,
    Channels,
    Request,
    check_size,
    needed_rate,
    parse_rate,
)
from tm18xx_host.errors import UserError


def read_session(archive: zipfile.ZipFile, request: Request) -> Capture:
    device = settings(archive, "metadata", "device 1")
    rate, source = needed_rate(parse_rate(device.get("samplerate", "")), request)
    width = device.get("unitsize", "1")
    if not re.fullmatch(r"[1-9]\d?", width):
        raise UserError("its metadata has no valid unitsize")
    size = int(width)
    bits = [bit for bit in range(8 * size) if f"probe{bit + 1}" in device]
    if not bits and any(key.startswith("analog") for key in device):
        raise UserError(
            "it is a sigrok session of analogue channels: in PulseView, export it as CSV"
        )
    channels = Channels([device[f"probe{bit + 1}"] for bit in bits], request.channel)
    stem = device.get("capturefile", "logic-1")
    members = (
        [archive.getinfo(stem)] if stem in archive.namelist() else parts(archive, f"{stem}-", 1)
    )
    total = sum(member.file_size for member in members)
    check_size(total)
    if total % size:
        raise UserError("its samples are truncated")

    period, done = 1e9 / rate, 0
    previous = None
    for block in blocks(archive, members, size):
        samples = np.frombuffer(block, np.uint8).reshape(-1, size)
        if previous is None:
            previous = samples[:1]
            for index in channels.indices:
                channels.note(index, 0, int(samples[0, bits[index] // 8]) >> bits[index] % 8 & 1)
        toggled = samples ^ np.concatenate((previous, samples[:-1]))
        changes = np.flatnonzero(toggled.any(axis=1) if size > 1 else toggled)
        for index in channels.indices:
            edges = changes[toggled[changes, bits[index] // 8] >> bits[index] % 8 & 1 == 1]
            channels.add_edges(index, (edges + done) * period)
        previous, done = samples[-1:], done + len(samples)
        request.progress(done * size / total)
    capture = channels.choose(done * period)
    capture.set_rate(rate, source)
    return capture
