"""Writes the two generated files: the assembled PIO programs, and package.json.

Run `make generate` after a change to `pio/`, to the version, or to the list of files in `lib/`.
"""

import json
from importlib.metadata import version
from pathlib import Path

from adafruit_pioasm import assemble

ROOT = Path(__file__).resolve().parent.parent


def programs() -> str:
    lines = ["# Generated from pio/ by `make generate`. Do not edit."]
    for source in sorted((ROOT / "pio").glob("*.pio")):
        text = source.read_text(encoding="utf-8")
        code = [" ".join(line.partition(";")[0].split()) for line in text.splitlines()]
        instructions = [line for line in code if line and line[0] != "." and line[-1] != ":"]
        lines += ["", f"{source.stem.upper()} = ("]
        for word, instruction in zip(assemble(text), instructions, strict=True):
            lines.append(f"    0x{word:04X},  # {instruction}")
        lines.append(")")
    return "\n".join(lines) + "\n"


def package() -> str:
    files = sorted(path.relative_to(ROOT / "lib").as_posix() for path in ROOT.glob("lib/**/*.py"))
    urls = ",\n".join(f"    {json.dumps([name, f'lib/{name}'])}" for name in files)
    return f'{{\n  "version": "{version("tm18xx")}",\n  "urls": [\n{urls}\n  ]\n}}\n'


GENERATED = {ROOT / "lib/tm18xx/_programs.py": programs, ROOT / "package.json": package}

if __name__ == "__main__":
    for path, make in GENERATED.items():
        path.write_text(make(), encoding="utf-8", newline="\n")
