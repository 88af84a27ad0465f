"""The table of loops in the page on colour is the driver's."""

from helpers.rig import ROOT, TM1804, TM1809, TM1814, VirtualRig


def loop_table():
    rig, rows = VirtualRig("micropython"), []
    rig.exec("from tm18xx._strip import parts_of")
    for n in (24, 60, 100, 150, 240, 330, 500):
        cells = []
        for chip in (TM1804, TM1809, TM1814):
            rig.exec(f"strip = {chip.name}(0, {n}, dither=True)")
            rig.exec("link = parts_of(strip)[1].transport()")
            frames, size = rig.eval("(strip.dither_frames, 2 * len(link.snapshots[0].data))")
            rig.exec("link.close()")
            cells.append(f"{frames}; {size} B")
        rows.append(f"| {n} | {' | '.join(cells)} |")
    return "\n".join(rows)


def test_frames_and_memory_against_length():
    assert loop_table() in (ROOT / "docs/colour.md").read_text()
