"""Units of time and of voltage, in their many spellings."""

import re
from functools import lru_cache

from tm18xx_host.capture.model import NS_IN

_SYMBOLS = {"kilo": "k", "milli": "m", "micro": "u", "mikro": "u", "nano": "n", "pico": "p"}
_VOLTS_IN = {"k": 1e3, "": 1.0, "m": 1e-3, "u": 1e-6}
_SECONDS = r"(milli|mi[ck]ro|nano|pico|[mµμunpf]|)-?s(?:ecs?|e[ckg][ou]nd[a-z]{0,2})?"
_VOLTS = r"(kilo|milli|mi[ck]ro|[kmµμu]|)-?v(?:olts?)?"
UNIT = rf"(?i:{_SECONDS}|{_VOLTS})"

_NO_LETTER_BEFORE, _NO_LETTER_AFTER = r"(?<![^\W\d_])", r"(?![^\W_])"
# In "CH1 500mV" or "2 us/div", the unit is that of a setting and not of the column.
_SETTING = re.compile(rf"(?<![\w.])[\d.]+{UNIT}{_NO_LETTER_AFTER}|{UNIT} ?/ ?div", re.I)


def _symbol(prefix: str) -> str:
    prefix = re.sub("[µμ]", "u", prefix.lower())
    return _SYMBOLS.get(prefix, prefix)


def _prefixes(unit: str, quantity: str, text: str) -> list[str]:
    """Of each word that is the unit, alone or joined to the name of its quantity."""
    pattern = rf"{_NO_LETTER_BEFORE}(?:{quantity})?{unit}{_NO_LETTER_AFTER}"
    return [_symbol(prefix) for prefix in re.findall(pattern, _SETTING.sub(" ", text), re.I)]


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
