"""`make bench`: the driver beside its peers, on real firmware, with the target of each figure.

Name some of the parts to run only those.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from helpers.rig import exit_without_images

PARTS = ("micropython", "circuitpython", "per_pixel", "startup", "rp2350", "sim")
HEADS = {
    "targets": ("Work", "tm18xx", "Beside", "Result", "Target"),
    "lengths": ("Runtime, pixels", "Set each", "`fill`", "`blit`", "`rainbow`", "`show()`", "Heap"),
    "options": ("`show()` of 1000 pixels with", "CPU time", "Heap for the strip"),
}

if __name__ == "__main__":
    exit_without_images()
    if not set(parts := sys.argv[1:] or PARTS) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    print("Measuring. All parts together take about half an hour.", file=sys.stderr)
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(import_module(f"bench.{part}").measure) for part in parts]
        results = [job.result() for job in jobs]
    for table, heads in HEADS.items():
        for row in (
            heads,
            ["---"] * len(heads),
            *(row for rows in results for row in rows.get(table, ())),
        ):
            print(f"| {' | '.join(row)} |")
        print()
