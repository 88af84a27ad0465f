"""The manual's snippets run, its links lead somewhere, and its figures are the product's."""

import re

import pytest

from helpers.rig import ROOT, RUNTIMES, USUAL, VirtualRig

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/power.md"])
def test_snippets_make_strips(page, runtime):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    assert snippets
    for snippet in snippets:
        rig = VirtualRig(runtime)
        rig.exec(snippet)
        assert 0 in rig.silicon.traces()


def test_the_refresh_rates():
    rows = re.findall(r"^\| (\d+) \| (.* Hz) \|$", (ROOT / "docs/wiring.md").read_text(), re.M)
    assert rows
    for n, rates in rows:
        for chip, rate in zip(USUAL, rates.split(" | "), strict=True):
            strip = f"{chip.name}(0, {n}, khz={chip.khz}, keep_alive=False)"
            hz = 1e6 / VirtualRig("micropython").eval(f"{strip}.frame_us")
            assert rate == f"{hz:.{0 if hz > 20 else 1}f} Hz"
