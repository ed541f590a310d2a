"""The line of progress that the core opens when work has lasted a second."""

from __future__ import annotations

import os
import signal
import sys
import time
import traceback
from typing import Any

from vcsn._config import config

_PERIOD = 0.1


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _comes_from_a_signal(error: Exception) -> bool:
    handlers = {getattr(signal.getsignal(number), "__code__", None) for number in signal.valid_signals()}
    return any(frame.f_code in handlers for frame, _ in traceback.walk_tb(error.__traceback__))


class Bar:
    """Shows the stage and its count in a terminal or a notebook; stays silent in a pipe."""

    def __init__(self) -> None:
        self._start, self._due, self._width = time.monotonic() - 1, 0.0, 0
        self._output: Any = None
        # People who set this variable want no bars, whoever draws them.
        self._is_on = config.progress and os.environ.get("TQDM_DISABLE", "").lower() in ("", "0", "false")

    def show(self, stage: str, unit: str, count: int) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due, (minutes, seconds) = now + _PERIOD, divmod(int(now - self._start), 60)
            self._write(f"{stage}{f': {count:,} {unit}' if unit else ''} [{minutes:02}:{seconds:02}]")

    def close(self) -> None:
        if self._width:
            self._write("")

    def _write_in_notebook(self, line: str) -> None:
        """The line is an output of its own, apart from what the user has printed."""
        content = {"text/plain": line} if line else {}
        if self._output is None:
            self._output = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
        else:
            self._output.update(content, raw=True)

    def _write(self, line: str) -> None:
        try:
            if self._is_on and _in_notebook():
                self._write_in_notebook(line)
            elif self._is_on and sys.stderr.isatty():
                # The cursor is saved and restored, since the user's own line may be unfinished. The line does not
                # wrap meanwhile, and what is left of the last one is cleared.
                sys.stderr.write(f"\x1b7\x1b[?7l{line and ' ' + line}\x1b[K\x1b[?7h\x1b8")
                sys.stderr.flush()
            else:
                return
            self._width = len(line)
        except Exception as error:
            # A stream that fails must not end the work, but a handler that raises must.
            if _comes_from_a_signal(error):
                raise
            self._is_on = False
