"""The `%%automaton` cell magic, and the `%automaton` line magic."""

from __future__ import annotations

import re
from typing import Any

from vcsn._automaton import automaton as Automaton
from vcsn._errors import Error, InternalError

_USAGE = "[-s | --strip] [-l h | -l v] [name] [format]"


def _run(namespace: dict[str, Any], line: str, cell: str | None) -> Automaton | None:
    layout = re.compile(r"(?<!\S)(?:-l *|--layout[ =]+)([hv])(?!\S)")
    words = layout.sub("", line).split()
    arguments = [word for word in words if word not in ("-s", "--strip")]
    (name, format), strip = (*arguments, "", "")[:2], len(arguments) < len(words)
    if len(arguments) > 2 or not (name.isidentifier() or (cell is not None and not name)):
        raise Error(f"expected automaton {_USAGE}, with a name for the editor; found {line.strip()!r}")
    if cell is None:
        from vcsn._editor import Editor

        Editor(namespace, name, format or "auto", layout.findall(line)[-1:] == ["v"], strip).show()
        return None
    # The first line of the cell is the magic itself.
    result = Automaton("\n" + cell, format or "auto", strip=strip)
    if name:
        namespace[name] = result
    return result


def register(shell: Any) -> None:
    def automaton(line: str, cell: str | None = None) -> Any:
        """%%automaton [-s | --strip] [name] [format], or %automaton [-l h | -l v] name [format]

        The first reads the cell as an automaton, shows it, and stores it in the variable `name`.
        With -s, the names of the states are dropped. The second opens a live editor on that
        variable, with the drawing beside the text (h) or below it (v).
        """
        try:
            return _run(shell.user_ns, line, cell)
        except Error as error:
            if not isinstance(error, InternalError):
                # IPython shows these lines in place of a traceback, which would only show this library.
                lines = str(error).split("\n")
                error._render_traceback_ = lambda: lines  # type: ignore[attr-defined]
            raise

    shell.register_magic_function(automaton, "line_cell")
