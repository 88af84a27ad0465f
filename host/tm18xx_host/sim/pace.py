"""Holds simulated time back to real time while a script may hear from programs on the host."""

import time

_CATCH_UP_SECONDS = 0.05  # to make up more would hurry the script's time-outs
_NOTICED_SHARE, _NOTICED_SECONDS = 0.1, 0.25  # of the lag that is worth a warning


class Pace:
    def __init__(self) -> None:
        self._lead: float | None = None  # of the host's clock over the board's, while they are tied
        self._last = self._tied_seconds = self._lost_seconds = 0.0

    def keep(self, seconds: float, is_tied: bool) -> None:
        """Wait until it is time for the board's `seconds`."""
        if not is_tied:
            self._lead = None
        elif self._lead is None:
            self._lead = time.monotonic() - seconds
        else:
            self._tied_seconds += seconds - self._last
            early = self._lead + seconds - time.monotonic()
            if early > 0:
                time.sleep(early)
            lost = max(-early - _CATCH_UP_SECONDS, 0)
            self._lead += lost
            self._lost_seconds += lost
        self._last = seconds

    def warning(self) -> str | None:
        if self._lost_seconds < max(_NOTICED_SHARE * self._tied_seconds, _NOTICED_SECONDS):
            return None
        return (
            f"the run fell {self._lost_seconds:.1f} s behind real time in the "
            f"{self._tied_seconds:.1f} s that a socket was open, so senders seemed too fast. "
            "Have the loop sleep, and not wait on the socket"
        )
