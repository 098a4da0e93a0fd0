"""Carries Python's exceptions across the library, which they cannot pass through."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

SIGNALS = sorted(signal.valid_signals())
# `signal.getsignal` wraps each result in an enum, which over all signals takes longer than a small solve.
handler_of: Callable[[int], Any] = getattr(sys.modules.get("_signal"), "getsignal", signal.getsignal)


class Trap:
    """Keeps the first exception from a callback or a signal handler, and raises it once the library has returned."""

    def __init__(self) -> None:
        self.caught: BaseException | None = None

    def callback(self, function: Callable[..., object]) -> Callable[..., int]:
        """`function` for C: it returns 1 if its own result is true, or if anything has raised by now."""

        def guarded(*arguments: Any) -> int:
            try:
                return int(self.caught is not None or bool(function(*arguments)))
            except BaseException as error:  # noqa: BLE001 - raised again by `armed`
                self.caught = self.caught or error
                return 1

        return guarded

    @contextmanager
    def armed(self) -> Iterator[None]:
        """Surrounds a call of the library that may call back.

        Python runs a signal's handler on entry to the next callback, ahead of any `try`, where ctypes would print
        its KeyboardInterrupt and carry on. So for the length of the call, the handlers themselves are trapped.
        """
        handlers: dict[int, Callable[..., object]] = {}

        def handle(number: int, frame: object) -> None:
            try:
                handlers[number](number, frame)
            except BaseException as error:  # noqa: BLE001 - raised again below
                self.caught = self.caught or error

        if threading.current_thread() is threading.main_thread():
            handlers = {number: handler for number in SIGNALS if callable(handler := handler_of(number))}
        try:
            for number in handlers:
                signal.signal(number, handle)
            yield
        finally:
            for number, original in handlers.items():
                if handler_of(number) is handle:
                    signal.signal(number, original)
            caught, self.caught = self.caught, None
            if caught is not None:
                # The library's own error, if any, only says that a callback failed.
                raise caught from caught.__cause__
