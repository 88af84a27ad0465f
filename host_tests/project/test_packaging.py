"""Each way to install: a wheel, a git URL, mip, circup, and the .mpy archives."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import dist
import pytest

from helpers.bridge import circuitpy
from helpers.rig import ROOT, TM1814, FirmwareRig, image
from tm18xx_host.mpy import compiler
from tm18xx_host.paths import LIB, library_files
from tm18xx_host.pico.firmware import FirmwarePico


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_package_json_lists_every_file():
    urls = json.loads((ROOT / "package.json").read_text())["urls"]
    assert {f"/lib/{to}": (ROOT / source).read_bytes() for to, source in urls} == library_files()


def test_the_board_package_knows_nothing_of_the_host_and_the_twin_nothing_of_it():
    assert not any(b"tm18xx_host" in source for source in library_files().values())
    for path in (ROOT / "host/tm18xx_host/twin").glob("*.py"):
        assert not re.search(r"(from|import) tm18xx\b", path.read_text())


def check_editor_types(python, cwd, env):
    def fails(*command):
        done = subprocess.run([python, *command], capture_output=True, text=True, cwd=cwd, env=env)
        assert done.returncode == 1
        return (done.stdout + done.stderr).splitlines()

    assert "ImportError: tm18xx runs on a board" in fails("-c", "import tm18xx.effects")[-1]
    examples = [shutil.copy(path, cwd) for path in ROOT.glob("examples/*.py")]
    (cwd / "slip.py").write_text("from tm18xx import TM1814\nTM1814(0, 1, curent_ma=9)\n")
    said = fails("-m", "mypy", "--strict", "--ignore-missing-imports", "slip.py", *examples)
    (error,) = [line for line in said if ": error:" in line]
    assert error.startswith('slip.py:2: error: Unexpected keyword argument "curent_ma"')


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_outside_the_checkout(tmp_path, way):
    source, home, project = tmp_path / "source", tmp_path / "venv", tmp_path / "project"
    made = shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "node_modules")
    shutil.copytree(ROOT, source, ignore=made)
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if way == "wheel":
        run(*pip, "wheel", *offline, "-w", tmp_path, source)
        (wanted,) = tmp_path.glob("*.whl")
    else:
        who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], [*who, "commit", "-m", "test"]):
            run("git", *step, cwd=source)
        wanted = f"git+{source.as_uri()}"
    # The new environment borrows this one's dependencies, but not its link to the checkout.
    venv.create(home, symlinks=True)
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    there = {"cwd": project, "env": environment}
    project.mkdir()
    python, tm18xx = home / "bin/python", home / "bin/tm18xx"
    run(python, *pip[1:], "install", *offline, "--ignore-installed", wanted, **there)
    shutil.rmtree(source)
    assert str(home) in run(python, "-c", "import tm18xx_host.paths as p; print(p.LIB)", **there)

    manual = (ROOT / "docs/host-tools.md").read_text()
    for name, code in re.findall(r"```python\n# (\S+\.py)\n(.*?)```", manual, re.S):
        (project / name).write_text(code)
    assert "1 passed" in run(python, "-m", "pytest", **there)
    run(tm18xx, "sim", "main.py", "--board", "pico2", "--seconds", 0.01, "--vcd", "a.vcd", **there)
    assert "pass:" in run(tm18xx, "check", "a.vcd", "--chip", "TM1809", **there)
    version = re.search(r'__version__ = "(.*)"', (LIB / "tm18xx/__init__.py").read_text())[1]
    assert run(tm18xx, "--version", **there) == f"tm18xx {version}\n"
    assert "tm18xx check a.vcd" in run(tm18xx, "--help", **there)
    listed = {line.split()[0] for line in run(tm18xx, "example", **there).splitlines()}
    assert listed == {path.stem for path in (ROOT / "examples").glob("*.py")}
    run(tm18xx, "example", "tm1814", **there)
    run(tm18xx, "sim", "tm1814.py", "--seconds", 0.01, **there)
    drive = circuitpy(tmp_path / "CIRCUITPY")
    run(tm18xx, "install", "--drive", drive, **there)
    copied = {f"/{path.relative_to(drive)}": path.read_bytes() for path in drive.rglob("*.py")}
    assert copied == library_files("circuitpython")
    if way == "wheel":
        check_editor_types(python, **there)
    # What goes to a board as text is never imported, so only this would miss it.
    host = {path.relative_to(ROOT / "host") for path in (ROOT / "host").rglob("*.py")}
    assert all((packages / path).is_file() for path in host)


def test_circup_installs_from_a_local_path(tmp_path):
    drive = circuitpy(tmp_path / "CIRCUITPY")
    (drive / "lib").mkdir()
    (tmp_path / "data/circup").mkdir(parents=True)
    (tmp_path / "data/circup/bundle_config.json").write_text("{}")  # no bundles to download
    circup = Path(sys.executable).with_name("circup")
    environment = {**os.environ, "HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path / "data")}
    run(circup, "--offline", "--path", drive, "install", "./lib/tm18xx", cwd=ROOT, env=environment)
    copied = {f"/{path.relative_to(drive)}": path.read_bytes() for path in drive.rglob("*.py")}
    assert copied == library_files()


def mpy_files(archive):
    with zipfile.ZipFile(archive) as files:
        return {f"/{name}": files.read(name) for name in files.namelist() if name.endswith(".mpy")}


def test_the_archives_hold_all_that_micropython_needs(tmp_path):
    needed = {name[:-2] + "mpy" for name in library_files() if "_circuitpython" not in name}
    for archive in dist.build(tmp_path).values():
        files = mpy_files(archive)
        assert set(files) == needed
        assert all(data[:2] == b"M\6" for data in files.values())


@pytest.mark.parametrize("release", ["v1.26.0", "v1.26.1", "v1.27.0", "v1.28.0-preview.9", "?"])
def test_no_archive_comes_from_an_mpy_cross_with_the_viper_bug(tmp_path, monkeypatch, release):
    program = tmp_path / "mpy-cross"
    banner = f"MicroPython {release} on 2025-12-09; mpy-cross emitting mpy v6.3"
    program.write_text(f"#!/bin/sh\necho '{banner}'\n")
    monkeypatch.setattr(compiler, "installed", lambda: program)
    with pytest.raises(compiler.CannotCompile, match="cannot be trusted with viper"):
        dist.build(tmp_path / "dist")
    assert not (tmp_path / "dist").exists()


@pytest.mark.firmware
def test_the_arm_archive_loads_on_real_firmware(tmp_path):
    pico = FirmwarePico(image("micropython"))
    pico.install(mpy_files(dist.build(tmp_path)["arm"]))
    rig = FirmwareRig(pico)
    rig.exec("""
        from tm18xx import Matrix, Timing, compat, effects, stream
        strip = TM1814(0, 2, strands=2, gamma=2)
        effects.gradient(strip, 0, (128, 255, 0, 0))
        strip.show()
        strip.wait()
        """)
    assert rig.sent(TM1814, 1)[-1][8:] == b"\0\x40\xff\0"
