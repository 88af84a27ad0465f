"""The raw REPL of MicroPython or CircuitPython, over mpremote's serial transport."""

import ast
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mpremote.transport import TransportError

from tm18xx_host.console import plain
from tm18xx_host.device import prompt
from tm18xx_host.device.firmware import Firmware
from tm18xx_host.device.prompt import LOST
from tm18xx_host.errors import UserError

PATIENCE_SECONDS = 120
_LEAVE_SECONDS = 8
_READY = b"\x06"  # what code prints to say that it has got going
_TITLE = re.compile(rb"\x1b\].*?\x1b\\", re.S)  # CircuitPython keeps a status line there
_DESCRIBE = """\
import os, sys
print((sys.implementation.name, sys.implementation.version[:3],
    os.uname().machine if hasattr(os, "uname") else sys.platform,
    sys.platform, getattr(sys.implementation, "_mpy", 0)))"""


class BoardRaised(UserError):
    """Code on the board raised an exception, whose last line is `line`."""

    def __init__(self, line: str) -> None:
        self.line = line
        if line.startswith("ImportError") and re.search(r"tm18xx|TM1", line):
            super().__init__(
                "tm18xx is missing from the board, or incomplete: run `tm18xx install`"
            )
        elif re.fullmatch(r"AttributeError: (.* attribute ')?TM1\w+'?", line):
            super().__init__("the board's tm18xx is too old for this chip: run `tm18xx install`")
        else:
            super().__init__(f"the board says: {line}")


class Repl:
    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self.port: str = transport.device_name
        self.firmware = Firmware(*self.value(_DESCRIBE))

    def run(self, code: str) -> str:
        """Run code to its end, and return what it printed."""
        self._transport.exec_raw_no_follow(code)
        return self.finish()

    def reset(self) -> None:
        """Free all that earlier code has claimed, and forget that code."""
        _soft_reset(self._transport)

    def load(self, path: Path) -> None:
        self.run(path.read_text(encoding="utf-8"))

    def value(self, code: str) -> Any:
        """The literal that the code prints."""
        printed = self.run(code)
        try:
            return ast.literal_eval(printed.strip())
        except (ValueError, SyntaxError) as error:
            raise UserError(
                f"the board printed {printed[:80]!r} in place of an answer: a timer or a thread "
                "that boot.py starts may be printing"
            ) from error

    def start(self, code: str) -> None:
        """Set code going, and wait until it says that it is ready."""
        self._transport.exec_raw_no_follow(code)
        self.await_ready()

    def await_ready(self) -> None:
        while (byte := self._transport.serial.read(1)) != _READY:
            if byte == b"\x04":
                _raise(self._transport.read_until(1, b"\x04")[:-1] or b"the code has ended")
            if not byte:
                raise TransportError("it has fallen silent")

    def send(self, data: bytes) -> None:
        """For the standard input of code that runs."""
        self._transport.serial.write(data)

    def finish(self) -> str:
        printed, error = self._transport.follow(PATIENCE_SECONDS)
        if error:
            _raise(error)
        return _TITLE.sub(b"", printed).decode(errors="replace")

    def interrupt(self) -> None:
        self.send(b"\x03")
        try:
            self.finish()
        except BoardRaised as error:
            if not error.line.startswith("KeyboardInterrupt"):
                raise


def _raise(traceback: bytes) -> None:
    lines = _TITLE.sub(b"", traceback).decode(errors="replace").strip().splitlines()
    if lines:
        raise BoardRaised(plain(lines[-1]))


def _soft_reset(transport: Any) -> None:
    """Start afresh. At the raw REPL, that runs boot.py but not the program."""
    prompt.set_timeouts(transport, PATIENCE_SECONDS)
    transport.serial.write(b"\x04")
    for text in (b"soft reboot", b"raw REPL; CTRL-B to exit\r\n"):
        if not transport.read_until(1, text, timeout_overall=PATIENCE_SECONDS).endswith(text):
            raise TransportError("it does not come back from a soft reset")


def _leave(transport: Any, restart: bool) -> None:
    """A soft reset at the usual REPL starts the board's own program again."""
    with suppress(*LOST):
        prompt.set_timeouts(transport, _LEAVE_SECONDS)
        transport.serial.write(b"\x03")
        prompt.knock(transport, [_LEAVE_SECONDS])
        transport.exit_raw_repl()
        transport.read_until(1, b">>> ", timeout_overall=_LEAVE_SECONDS)
        if restart:
            transport.serial.write(b"\x04")
            transport.read_until(1, b"soft reboot", timeout_overall=_LEAVE_SECONDS)


@contextmanager
def connect(port: str) -> Iterator[Repl]:
    """A board that the driver can run on, with its program stopped for the while."""
    transport, was_locked = prompt.reach(port)
    try:
        _soft_reset(transport)
        repl = Repl(transport)
        repl.firmware.check()
        yield repl
    except BrokenPipeError:  # of our own output: pyserial has an exception of its own
        raise
    except LOST as error:
        raise UserError(f"lost the board at {port} ({error}): check the cable") from error
    finally:
        try:
            _leave(transport, restart=not was_locked)
        finally:
            prompt.close(transport)
