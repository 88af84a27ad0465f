"""DSView's .dsl: a zip of a `header` file and, for each channel, of eight samples to a byte."""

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


def read_dsview(archive: zipfile.ZipFile, request: Request) -> Capture:
    header = settings(archive, "header", "header")
    if header.get("device mode", "0") != "0":
        raise UserError(
            "it is from DSView's oscilloscope or data logger: use File > Export and CSV"
        )
    if "data" in archive.namelist():
        raise UserError("it is from an early DSView: use File > Export and CSV or VCD")
    rate, source = needed_rate(parse_rate(header.get("samplerate", "")), request)
    probes = [key for key in header if re.fullmatch(r"probe\d+", key)]
    channels = Channels([header[probe] for probe in probes], request.channel)
    least = header.getint("total blocks", 1)
    members = {i: parts(archive, f"L-{probes[i][5:]}/", 0, least) for i in channels.indices}
    total = sum(member.file_size for each in members.values() for member in each)
    check_size(total)

    # The last byte may be padded. A stretch saved between cursors has fewer samples than stated.
    stated = header.getint("total samples", 8 * total)
    period, read, done = 1e9 / rate, 0, 0
    for index, each in members.items():
        done = 0
        for block in blocks(archive, each, 1):
            levels = np.unpackbits(np.frombuffer(block, np.uint8), bitorder="little")
            levels = levels[: max(stated - done, 0)]
            channels.add_samples(index, levels, done, period)
            done, read = done + len(levels), read + len(block)
            request.progress(read / total)
    capture = channels.choose(done * period)
    capture.set_rate(rate, source)
    return capture
