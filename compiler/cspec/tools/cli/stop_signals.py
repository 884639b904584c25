"""Turns a signal to stop into an exception, so that whatever writes files can tidy up."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_STOP_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@contextmanager
def stopping_cleanly(*, at_once: bool = True) -> Iterator[Callable[[], None]]:
    """Catch the signals to stop, and give a function that raises if one has come.

    The first signal raises where it arrives, or without `at_once` only in that function.
    No later signal can cut the tidying short.
    """
    received: list[int] = []

    def stop_if_asked() -> None:
        if signal.SIGINT in received:
            raise KeyboardInterrupt
        if received:
            raise SystemExit(128 + received[0])

    def receive(number: int, frame: object) -> None:
        received.append(number)
        if at_once and len(received) == 1:
            stop_if_asked()

    with ExitStack() as handlers:
        if threading.current_thread() is threading.main_thread():
            for number in _STOP_SIGNALS:
                # `nohup`, for one, has asked for a signal to be ignored.
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    handlers.callback(signal.signal, number, signal.signal(number, receive))
        yield stop_if_asked
