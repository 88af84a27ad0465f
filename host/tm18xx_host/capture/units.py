"""Units of time and of voltage, in their many spellings."""

import re
import unicodedata
from functools import lru_cache

from tm18xx_host.capture.model import NS_IN

_SYMBOLS = {
    **{"kilo": "k", "milli": "m", "micro": "u", "mikro": "u", "µ": "u", "μ": "u"},
    **{"nano": "n", "pico": "p", "femto": "f"},
}
_VOLTS_IN = {"k": 1e3, "": 1.0, "m": 1e-3, "u": 1e-6}
_SECONDS = r"(milli|mi[ck]ro|nano|pico|femto|[mµμunpf]|)-?s(?:ecs?|e[ckg][ou]nd[a-z]{0,2})?"
_VOLTS = r"(kilo|milli|mi[ck]ro|[kmµμu]|)-?v(?:olt(?:s|ios)?|dc|pp)?"
UNIT = rf"(?i:{_SECONDS}|{_VOLTS})"

_OTHER_SCRIPTS = {
    **{"мВ": "mV", "мс": "ms", "мкс": "us", "нс": "ns"},
    **{"毫伏": "mV", "毫秒": "ms", "微秒": "us", "纳秒": "ns"},
}
_NO_LETTER_BEFORE, _NO_LETTER_AFTER = r"(?<![^\W\d_])(?<!\w['’])", r"(?![^\W_])"
# Words that are written as one: "timeInUs", "VoutmV", and any beside Chinese.
_JOINT = re.compile(r"(?<=[A-Za-z][a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=[mμ]V\b)|[\u3040-\u9fff]")
_LOOSE_PREFIX = re.compile(r"(milli|mi[ck]ro|nano|pico|femto)[ _]", re.I)
# What has a unit's letters, and is not the column's unit.
_NO_UNITS = (
    rf"{UNIT} ?(?:/|per) ?div",
    r"(?<![a-z])[kmg]?sa?/s",  # a rate
    # A setting, as in "CH1 500 mV". A single digit may be a channel's number, or the 1 of "1mV".
    rf"(?<![\w.])(?!1{UNIT}|\d )[\d.]+(?:[e^]-?\d+)? ?{UNIT}{_NO_LETTER_AFTER}",
    r"(?<![(\[])(?-i:UV|uv)",  # a kind of LED
)


def _symbol(prefix: str) -> str:
    return _SYMBOLS.get(prefix.lower(), prefix.lower())


def _words(title: str) -> str:
    """Those that may be the column's unit, in Latin letters and set apart."""
    title = unicodedata.normalize("NFKC", title)
    for theirs, latin in _OTHER_SCRIPTS.items():
        title = re.sub(rf"(?<![а-я]){theirs}(?![а-я])", f" {latin} ", title)
    title = _LOOSE_PREFIX.sub(r"\1", _JOINT.sub(" ", title))
    return re.sub("|".join(_NO_UNITS), " ", title, flags=re.I)


def _prefixes(unit: str, quantity: str, title: str) -> list[str]:
    """Of the unit in brackets, or else of each word that is the unit, alone or after `quantity`."""
    words = _words(title)
    bracketed = re.findall(rf"[(\[] *{unit} *[)\]]", words, re.I)
    loose = re.findall(rf"{_NO_LETTER_BEFORE}(?:{quantity})?{unit}{_NO_LETTER_AFTER}", words, re.I)
    return [_symbol(prefix) for prefix in bracketed or loose]


def time_unit_in(text: str) -> str:
    """The last unit of time among the words, as a key of NS_IN. Empty if there is none."""
    prefixes = _prefixes(_SECONDS, "time(?:stamp)?(?!s\\b)", text)
    return f"{prefixes[-1]}s" if prefixes else ""


def volts_in(text: str) -> float | None:
    """The unit of voltage among the words, in volts. In "V in mV", it is the one with a prefix."""
    prefixes = _prefixes(_VOLTS, "voltage", text)
    return _VOLTS_IN[max(prefixes, key=len)] if prefixes else None


@lru_cache(maxsize=32)
def nanoseconds(unit: str) -> float | None:
    """None unless the text is a unit of time, and nothing else."""
    match = re.fullmatch(_SECONDS, unit, re.I)
    return NS_IN[f"{_symbol(match[1])}s"] if match else None


@lru_cache(maxsize=32)
def volts(unit: str) -> float | None:
    """None unless the text is a unit of voltage, and nothing else."""
    match = re.fullmatch(_VOLTS, unit, re.I)
    return _VOLTS_IN[_symbol(match[1])] if match else None
