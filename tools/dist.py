"""`make dist`: the board package as .mpy files for MicroPython, one archive for each processor."""

import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

from tm18xx_host.mpy import compiler
from tm18xx_host.paths import LIB

PROCESSORS = {"arm": compiler.ARM, "riscv": compiler.RISCV}


def build(folder: Path) -> dict[str, Path]:
    compiled = {name: compiler.compile_package(processor) for name, processor in PROCESSORS.items()}
    folder.mkdir(parents=True, exist_ok=True)
    archives = {name: folder / f"tm18xx-{version('tm18xx')}-mpy-{name}.zip" for name in compiled}
    for name, files in compiled.items():
        with zipfile.ZipFile(archives[name], "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(LIB.parent / "LICENSE", "LICENSE")
            for path, data in files.items():
                archive.writestr(path.removeprefix("/"), data)
    return archives


if __name__ == "__main__":
    try:
        print(*build(Path("dist")).values(), sep="\n")
    except compiler.CannotCompile as error:
        sys.exit(str(error))
