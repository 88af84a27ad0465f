"""Why a script stopped, with only those lines of the traceback that are the user's."""

import inspect
import traceback
from collections.abc import Collection, Iterable
from types import FrameType

from tm18xx_host.boards import Board
from tm18xx_host.paths import is_ours
from tm18xx_host.pico.advice import for_refusal


def _users(frames: Iterable[tuple[FrameType, int]], names: object) -> traceback.StackSummary:
    return traceback.StackSummary.extract(
        (frame, line)
        for frame, line in frames
        if frame.f_builtins is names and not is_ours(frame.f_code.co_filename)
    )


def of_exception(error: BaseException, names: object) -> str:
    """`names` are the builtins of the board's code."""
    report = traceback.TracebackException.from_exception(error)
    report.stack = _users(traceback.walk_tb(error.__traceback__), names)
    return "".join(report.format(chain=False))


def of_refusal(what: str, names: object, board: Board, calls: Collection[str]) -> str:
    """For where the script is now. `calls` are the names that it calls, anywhere."""
    frames = list(traceback.walk_stack(inspect.currentframe()))[::-1]
    stack = _users(frames, names)
    modules = {frame.f_globals.get("__name__", "") for frame, _ in frames}
    return (
        "".join(["Traceback (most recent call last):\n"] * bool(stack) + stack.format())
        + f"Not modelled: the virtual Pico does not have {what}.\n"
        + f"{for_refusal(what, board, modules, calls)}\n"
    )
