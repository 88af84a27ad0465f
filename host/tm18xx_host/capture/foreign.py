"""Files that can be told but not read: what each is, and what to bring instead."""

import re
from collections.abc import Collection
from pathlib import Path

_SCOPE = "on the scope, save the waveform as CSV"
_RIGOL = f"a Rigol waveform: {_SCOPE}"
_TEKTRONIX = f"a Tektronix waveform: {_SCOPE}"
_SHEET = "a spreadsheet: save it as CSV, with every digit of the times"
_PACKED = "an archive: unpack it, and name the capture that is in it"

_BY_START = {
    rb"AG\d\d.{4}.\0\0\0": f"a Keysight binary waveform: {_SCOPE}",
    rb"RG0\d.{3}\0|[\xa1\xa5]\xa5[\0\x38\xa4]|\x01\xff\xff\xff": _RIGOL,
    rb"..:WFM#|:WFMP(RE)?:": _TEKTRONIX,
    rb"(#9\d{9})?WAVEDESC": f"a LeCroy trace: {_SCOPE}",
    rb"<\?xml.{0,200}<Database": f"the header of a Rohde & Schwarz waveform: {_SCOPE}",
    rb"SPB[A-Z]": f"an Owon waveform: {_SCOPE}",
    rb"MATLAB \d": "a MATLAB file: export the waveform as CSV",
    rb"\x89HDF": "an HDF5 file: export the waveform as CSV",
    rb"\xd0\xcf\x11\xe0": _SHEET,
    rb"\x1f\x8b|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|Rar!\x1a": _PACKED,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM.{4}\0{4}|%PDF-": "a picture: export the samples as CSV",
    rb";Size: \d+": "an OLS data file: in the Logic Sniffer client, export it as VCD",
    rb'.{0,3}"?name"?,"?type"?,"?start_time': (
        "the table of one of Logic 2's analyzers, without the edges: "
        "use File > Export Raw Data and CSV"
    ),
    rb".{0,3}Time \[s\], ?(Packet ID|Analyzer Name|Value,Parity Error)": (
        "the results of one of Saleae Logic's analyzers, without the edges: "
        "export the raw data as CSV"
    ),
}
_BY_MEMBER = {
    "meta.json": "a Saleae .sal file: in Logic 2, use File > Export Raw Data and CSV",
    "xl/workbook.xml": _SHEET,
    "content.xml": _SHEET,
}
_BY_ENDING = {
    ".logicdata": "a Saleae Logic 1 session: in Logic, use Options > Export Data and CSV or VCD",
    ".kvdat": "a KingstVIS session: in KingstVIS, export the data as CSV",
    ".psdata": "a PicoScope session: in PicoScope, save it as CSV",
    ".scana": "a ScanaStudio workspace: in ScanaStudio, export the samples as CSV",
    ".dwf3work": "a WaveForms workspace: in WaveForms, use File > Export and CSV",
    ".dwf3logic": "a WaveForms project: in WaveForms, use File > Export and CSV",
    ".dwf3scope": "a WaveForms project: in WaveForms, use File > Export and CSV",
    ".pvs": "a PulseView setup, without samples: name the .sr file beside it",
    ".dsc": "a DSView setup, without samples: in DSView, use File > Save for a .dsl file",
    ".fst": "a GTKWave dump: turn it into a VCD with fst2vcd",
    ".wfm": f"a Rigol or Tektronix waveform: {_SCOPE}",
    ".isf": _TEKTRONIX,
}


def by_start(head: bytes) -> str | None:
    return next((text for start, text in _BY_START.items() if re.match(start, head, re.S)), None)


def by_members(names: Collection[str]) -> str:
    """For a zip file that is no capture."""
    return next((text for name, text in _BY_MEMBER.items() if name in names), _PACKED)


def by_name(path: Path) -> str | None:
    """For a file whose contents made no sense."""
    if re.fullmatch(r"SDS.*\.bin", path.name, re.I):
        return f"a Siglent binary waveform: {_SCOPE}"
    return _BY_ENDING.get(path.suffix.lower())
