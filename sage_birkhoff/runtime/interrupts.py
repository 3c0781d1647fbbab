"""Interrupts that wait for the end of one operation of Sage's.

cysignals jumps out of C code at once. If FLINT is allocating at that moment, the process
deadlocks or crashes. Python's own handlers run only between bytecodes, or when a kernel polls.
"""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any


@contextmanager
def safe_interrupts() -> Iterator[None]:
    """Leave Ctrl-C and ``alarm()`` to Python, unless the user has handlers for them."""
    signals = sys.modules.get("cysignals.signals")
    with ExitStack() as stack:
        if signals and threading.current_thread() is threading.main_thread():
            from cysignals.pysignals import changesignal

            def interrupt(number: int, frame: Any) -> None:
                raise signals.AlarmInterrupt if number == signal.SIGALRM else KeyboardInterrupt

            for number in (signal.SIGINT, signal.SIGALRM):
                # Python does not know of the handler that cysignals has for alarms.
                if signal.getsignal(number) in (signals.python_check_interrupt, signal.SIG_DFL):
                    stack.enter_context(changesignal(number, interrupt))
            # One that came just before is still with cysignals.
            signals.python_check_interrupt(0, None)
        yield
