"""Being told to end, or losing the terminal, keeps what Ctrl-C keeps."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from frontier.cli.common import INTERRUPTED

_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")  # no system has all three


@contextmanager
def ending_as_on_ctrl_c() -> Iterator[None]:
    """The first of these signals raises KeyboardInterrupt, and the exit code then names it."""
    received: list[int] = []

    def interrupt(number: int, _: FrameType | None) -> None:
        if signal.Signals(number).name == "SIGHUP":
            _leave_terminal()
        received.append(number)
        if len(received) == 1:  # a second one must not stop the files from being written
            raise KeyboardInterrupt

    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield
    except SystemExit as end:
        if received and end.code == INTERRUPTED:
            end.code = 128 + received[0]
        raise
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _leave_terminal() -> None:
    """Writing to a terminal that has closed fails, and would end the command before its files."""
    for stream in (sys.stdout, sys.stderr):
        try:
            os.write(stream.fileno(), b"")
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
