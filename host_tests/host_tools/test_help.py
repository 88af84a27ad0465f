"""`tm18xx example`, and the command lines that `--help` prints."""

import re
import shlex

import pytest

from helpers import analysers
from helpers.bridge import circuitpy, desk  # noqa: F401
from helpers.rig import ROOT
from tm18xx_host.cli import main
from tm18xx_host.twin.chips import NAMES, find_chip
from tm18xx_host.twin.encoder import waveform, wire_bytes

pytestmark = pytest.mark.usefixtures("desk", "empty_folder")


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_example_lists_each_with_what_it_shows(cli):
    status, printed = cli("example")
    rows = dict(line.split(maxsplit=1) for line in printed.splitlines())
    assert (status, set(rows)) == (0, {path.stem for path in ROOT.glob("examples/*.py")})
    assert "TM1814" in rows["tm1814"]


def test_example_writes_one_but_never_over_a_file(cli, tmp_path):
    assert cli("example", "TM1814.py") == (0, "Wrote tm1814.py.\n")
    assert (tmp_path / "tm1814.py").read_bytes() == (ROOT / "examples/tm1814.py").read_bytes()
    assert cli("example", "tm1814") == (0, "tm1814.py is here already, unchanged.\n")
    (tmp_path / "tm1814.py").write_text("mine")
    (tmp_path / "tm1804.py").symlink_to("nowhere")
    for name in ("tm1814", "tm1804"):
        status, printed = cli("example", name)
        assert (status, "is left alone" in printed) == (2, True)
    assert (tmp_path / "tm1814.py").read_text() == "mine"
    assert not (tmp_path / "nowhere").exists()
    status, printed = cli("example", "../README")
    assert (status, "choose from adalight" in printed) == (2, True)


@pytest.mark.parametrize("name", NAMES)
def test_example_takes_any_chip(cli, tm18xx_sim, tmp_path, name):
    assert cli("example", name) == (0, f"Wrote {name.lower()}.py.\n")
    script = tmp_path / f"{name.lower()}.py"
    assert f"strip = {name.partition('-')[0]}(0, 60" in script.read_text()
    assert ("REV01" in script.read_text()) == ("REV01" in name)
    assert any(map(any, tm18xx_sim(script, 0.03).strip.pictures[-1].pixels))


def lines_of(command, capsys):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return re.findall(r"^  (tm18xx .*)", capsys.readouterr().out.partition("examples:")[2], re.M)


def bring_capture(words, folder):
    """`check` is for a capture of one's own, so here is one of the chip that the line names."""
    options = dict(zip(words[2::2], words[3::2], strict=True))
    chip = find_chip(options["--chip"], int(options.get("--khz", 0)) or None)
    line = waveform(chip, [wire_bytes(chip, [(1, 2, 3, 4)] * 3)] * 2, reset=300_000)
    write = analysers.sigrok_session if words[1].endswith(".sr") else analysers.saleae_2
    data = write(analysers.sampled(line, 50), 50, options.get("--channel", "D1"))
    (folder / words[1]).write_bytes(data if isinstance(data, bytes) else data.encode())


@pytest.mark.parametrize("command", ["install", "example", "sim", "check"])
def test_each_line_runs_as_printed(cli, capsys, desk, tmp_path, command):
    desk.drives.append(circuitpy(tmp_path / "CIRCUITPY"))
    lines = lines_of([command], capsys)
    assert lines[0] in lines_of([], capsys)
    for part in "&&".join(lines).split("&&"):
        words = shlex.split(part)[1:]
        if words[0] == "check" and not (tmp_path / words[1]).exists():
            bring_capture(words, tmp_path)
        status, printed = cli(*words, *["--seconds", 0.05] * (words[0] == "sim"))  # to be quick
        assert status == 0, printed


@pytest.mark.parametrize("command", ["identify", "selftest"])
def test_lines_for_a_board_get_as_far_as_its_port(cli, capsys, desk, tmp_path, command):
    """Their own tests take it from there, on real firmware."""
    desk.plug_in(str(tmp_path / "no serial port"))
    for line in lines_of([command], capsys):
        status, printed = cli(*shlex.split(line)[1:])
        assert (status, "cannot open" in printed) == (2, True), printed
