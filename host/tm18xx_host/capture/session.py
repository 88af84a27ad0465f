"""sigrok's .sr: a zip of a `metadata` file and of raw samples, a bit for each channel."""

import configparser
import re
import zipfile
import zlib
from array import array
from collections.abc import Callable, Iterator
from typing import BinaryIO

import numpy as np

from tm18xx_host.capture.model import Capture, Channels, parse_rate
from tm18xx_host.errors import UserError

MOST_BYTES = 2 << 30  # of samples, unpacked
_MOST_METADATA = 1 << 20
_BLOCK_SAMPLES = 1 << 20


def read_session(
    file: BinaryIO, wanted: str | None, rate: float | None, progress: Callable[[float], None]
) -> Capture:
    try:
        with zipfile.ZipFile(file) as archive:
            return _read(archive, wanted, rate, progress)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise UserError("it is a zip file that is truncated, damaged or encrypted") from error


def _device(archive: zipfile.ZipFile) -> configparser.SectionProxy:
    if "metadata" not in archive.namelist():
        if "meta.json" in archive.namelist():
            raise UserError("it is a Saleae .sal file: in Logic, use Export Raw Data and CSV")
        raise UserError("it is a zip file, but not a sigrok session")
    metadata = configparser.ConfigParser(interpolation=None, strict=False)
    with archive.open("metadata") as file:
        text = file.read(_MOST_METADATA).decode("utf-8-sig", "replace")
    try:
        metadata.read_string(text)
        return metadata["device 1"]
    except (configparser.Error, KeyError) as error:
        raise UserError("its metadata is not that of a sigrok session") from error


def _read(
    archive: zipfile.ZipFile,
    wanted: str | None,
    rate: float | None,
    progress: Callable[[float], None],
) -> Capture:
    device = _device(archive)
    rate = parse_rate(device.get("samplerate", "")) or rate
    if not rate:
        raise UserError("it does not state its sample rate: give it with --sample-rate")
    width = device.get("unitsize", "1")
    if not re.fullmatch(r"[1-9]\d?", width):
        raise UserError("its metadata has no valid unitsize")
    size = int(width)
    bits = [bit for bit in range(8 * size) if f"probe{bit + 1}" in device]
    channels = Channels([device[f"probe{bit + 1}"] for bit in bits], wanted)
    members = _members(archive, device.get("capturefile", "logic-1"))
    total = sum(member.file_size for member in members)
    if total > MOST_BYTES:
        raise UserError(
            f"it unpacks to {total / 2**30:.1f} GiB, and the limit is {MOST_BYTES >> 30} GiB: "
            "record for a shorter time"
        )
    if total % size:
        raise UserError("its samples are truncated")

    period, done = 1e9 / rate, 0
    previous = None
    for block in _blocks(archive, members, size):
        samples = np.frombuffer(block, np.uint8).reshape(-1, size)
        if previous is None:
            previous = samples[:1]
            for index in channels.indices:
                channels.note(index, 0, int(samples[0, bits[index] // 8]) >> bits[index] % 8 & 1)
        toggled = samples ^ np.concatenate((previous, samples[:-1]))
        changes = np.flatnonzero(toggled.any(axis=1) if size > 1 else toggled)
        for index in channels.indices:
            edges = changes[toggled[changes, bits[index] // 8] >> bits[index] % 8 & 1 == 1]
            channels.add_edges(index, array("d", ((edges + done) * period).tobytes()))
        previous, done = samples[-1:], done + len(samples)
        progress(done * size / total)
    capture = channels.choose(done * period)
    capture.sample_rate = rate
    return capture


def _members(archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
    """The samples: one file, or files numbered from 1."""
    if stem in archive.namelist():
        return [archive.getinfo(stem)]
    found = {m.filename: m for m in archive.infolist() if m.filename.startswith(f"{stem}-")}
    try:
        return [found[f"{stem}-{number + 1}"] for number in range(len(found))]
    except KeyError as error:
        raise UserError("a part of its samples is missing") from error


def _blocks(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], size: int) -> Iterator[bytes]:
    rest = b""
    for member in members:
        with archive.open(member) as file:
            while data := file.read(_BLOCK_SAMPLES):
                data = rest + data
                whole = len(data) - len(data) % size
                rest = data[whole:]
                if whole:
                    yield data[:whole]
