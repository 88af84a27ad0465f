"""With none of the host's options."""

import json
from typing import Any


def dumps(value: object, /, *, separators: tuple[str, str] | None = None) -> str:
    return json.dumps(value, separators=separators, ensure_ascii=False)


def dump(value: object, file: Any, /, *, separators: tuple[str, str] | None = None) -> None:
    file.write(dumps(value, separators=separators))


def loads(text: str | bytes, /) -> Any:
    return json.loads(text)


def load(file: Any, /) -> Any:
    return loads(file.read())
