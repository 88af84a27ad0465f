"""`make answers`: puts the calls to both real firmwares, and writes answers/ again."""

import json
import sys

from differential.calls import ON_BOARD, calls_for, recording_of
from helpers.rig import RUNTIMES, exit_without_images, image
from tm18xx_host.pico.firmware import FirmwarePico


def record(runtime):
    pico = FirmwarePico(image(runtime))
    pico.install({"/on_board.py": ON_BOARD.encode()})
    pico.exec("import os; from on_board import answer")
    firmware = pico.exec("print(os.uname().release, 'for the', os.uname().machine)").strip()
    answers = {
        call.text: pico.exec(f"print(answer({call.setup!r}, {call.text!r}))").splitlines()[-1]
        for call in calls_for(runtime)
    }
    return {
        "recorder": "make answers",
        "firmware": f"{runtime} {firmware}",
        "board": "Pico, emulated by rp2040py",
        "answers": answers,
    }


if __name__ == "__main__":
    exit_without_images()
    for runtime in sys.argv[1:] or RUNTIMES:
        recording_of(runtime).write_text(json.dumps(record(runtime), indent=1) + "\n")
