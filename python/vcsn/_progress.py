"""The progress bar that the core opens when work has lasted a second."""

from __future__ import annotations

import sys
from typing import Any

from vcsn._config import config


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Bar:
    """Shows the stage and its count in a terminal or a notebook; stays silent in a pipe."""

    def __init__(self) -> None:
        self._bar: Any = None
        if config.progress and (_in_notebook() or (sys.stderr is not None and sys.stderr.isatty())):
            # The text bar needs no widget extension, and notebooks draw it on standard output
            # without the red of an error.
            from tqdm import tqdm

            # A monitor thread would outlive the bar, and make a later fork unsafe.
            quiet = type("Bar", (tqdm,), {"monitor_interval": 0})
            stream = sys.stdout if _in_notebook() else sys.stderr
            self._bar = quiet(file=stream, leave=False, bar_format="{desc} [{elapsed}]", miniters=0)
            self._bar.start_t -= 1

    def show(self, stage: str, unit: str, count: int) -> None:
        if self._bar is not None:
            self._bar.set_description_str(f"{stage}: {count:,} {unit}" if unit else stage, refresh=False)
            self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
