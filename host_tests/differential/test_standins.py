"""Each stand-in answers as the firmware does, or refuses."""

import json

import pytest

from differential.calls import ON_BOARD, calls_for, recording_of
from differential.record import record
from helpers.rig import RUNTIMES
from tm18xx_host.pico import standins
from tm18xx_host.pico.platform import NotModelled
from tm18xx_host.pico.virtual import StrictPico

REFUSED = "not modelled"


def recorded(runtime):
    return json.loads(recording_of(runtime).read_text())


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore:coroutine .* never awaited")
@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_stand_ins_give_the_firmwares_answers(runtime, tmp_path):
    (tmp_path / "boot.py").write_text("import storage; storage.remount('/', readonly=False)")
    pico = StrictPico(runtime, folders=[tmp_path])
    pico.exec(ON_BOARD)
    calls, answers = calls_for(runtime), recorded(runtime)["answers"]
    assert {call.text for call in calls} == set(answers), "the calls have changed: make answers"
    wrong = []
    for call in calls:
        try:
            with standins.serving(pico):
                answer = pico.globals["answer"](call.setup, call.text)
        except NotModelled:
            answer = REFUSED
        if answer != (expected := REFUSED if call.is_refused else answers[call.text]):
            wrong.append(f"{call.text}\n   gives {answer}\n     not {expected}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.firmware
@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_answers_are_the_firmwares(runtime):
    assert record(runtime) == recorded(runtime)
