"""The `%%automaton` cell magic, and the `%automaton` editor."""

from __future__ import annotations

from typing import Any

from vcsn import _drawing
from vcsn._automaton import automaton as Automaton
from vcsn._errors import Error
from vcsn._html import html_text

_STUB = 'context = "lal_char, b"\n$ -> 0\n0 -> 1 a\n1 -> $'
_USAGE = "[-s | --strip] [-l h | -l v] [name] [format]"


def editor(namespace: dict[str, Any], name: str, format: str, is_vertical: bool, strip: bool) -> Any:
    """A text beside its drawing. Each version of the text that reads becomes the variable `name`."""
    try:
        import ipywidgets
    except ImportError:
        raise Error("%automaton needs ipywidgets: pip install 'vcsn-rs[editor]'") from None
    known = namespace.get(name)
    if name in namespace and not isinstance(known, Automaton):
        raise Error(f"{name} is a {type(known).__name__}, which the editor would overwrite: choose another name")
    written = "daut" if format == "auto" else format
    text = _STUB if known is None and written == "daut" else (known or Automaton(_STUB)).format(written)
    area = ipywidgets.Textarea(text, rows=12, layout={"width": "100%" if is_vertical else "40%", "flex": "none"})
    drawing, message = ipywidgets.HTML(layout={"width": "100%", "min_width": "0"}), ipywidgets.HTML()

    def update(change: object) -> None:
        try:
            automaton = known if change is None and known is not None else Automaton(area.value, format, strip=strip)
            namespace[name], message.value = automaton, ""
            drawing.value = _drawing.framed(automaton._repr_svg_())
        except Error as error:
            message.value = f"<pre>{html_text(error)}</pre>"

    area.observe(update, "value")
    update(None)
    return ipywidgets.VBox([(ipywidgets.VBox if is_vertical else ipywidgets.HBox)([area, drawing]), message])


def register(shell: Any) -> None:
    def automaton(line: str, cell: str | None = None) -> Any:
        """%%automaton [-s | --strip] [name] [format], or %automaton [-l h | -l v] name [format]

        The first reads the cell as an automaton, shows it, and stores it in the variable `name`.
        With -s, the names of the states are dropped. The second opens a live editor on that
        variable, with the drawing beside the text (h) or below it (v).
        """
        import re

        layout = re.compile(r"(?<!\S)(?:-l *|--layout[ =]+)([hv])(?!\S)")
        words = layout.sub("", line).split()
        arguments = [word for word in words if word not in ("-s", "--strip")]
        if len(arguments) > 2 or not all(word.isidentifier() for word in arguments) or (cell is None and not arguments):
            raise Error(f"expected automaton {_USAGE}, with a name for the editor; found {line.strip()!r}")
        (name, format), strip = (*arguments, "", "")[:2], len(arguments) < len(words)
        if cell is None:
            return editor(shell.user_ns, name, format or "auto", layout.findall(line)[-1:] == ["v"], strip)
        result = Automaton(cell, format or "auto", strip=strip)
        if name:
            shell.user_ns[name] = result
        return result

    shell.register_magic_function(automaton, "line_cell")
