"""`make bench`: the driver beside its peers, on real firmware, as the tables in the docs."""

import sys
from concurrent.futures import ProcessPoolExecutor

from bench.circuitpython import measure as circuitpython
from bench.micropython import measure as micropython
from bench.rp2350 import measure as rp2350
from bench.sim import measure as sim
from bench.startup import measure as startup
from helpers.rig import exit_without_images

HEADS = {
    "targets": ("Work", "tm18xx", "Beside", "Result", "Target"),
    "lengths": ("Runtime, pixels", "Set each", "`fill`", "`blit`", "`rainbow`", "`show()`", "Heap"),
    "options": ("`show()` of 1000 pixels with", "CPU time", "Heap for the strip"),
}

if __name__ == "__main__":
    exit_without_images()
    print("Measuring, which takes about half an hour.", file=sys.stderr)
    with ProcessPoolExecutor() as pool:
        jobs = [*map(pool.submit, (micropython, circuitpython, startup, rp2350, sim))]
        results = [job.result() for job in jobs]
    for table, heads in HEADS.items():
        for row in (
            heads,
            ["---"] * len(heads),
            *(row for rows in results for row in rows.get(table, ())),
        ):
            print(f"| {' | '.join(row)} |")
        print()
