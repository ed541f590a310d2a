"""The live editor of `%automaton`."""

from __future__ import annotations

from typing import Any

from vcsn import _drawing
from vcsn._automaton import automaton as Automaton
from vcsn._errors import Error, InternalError
from vcsn._html import html_text

_STUB = 'context = "lal_char, b"\n$ -> 0\n0 -> 1 a\n1 -> $'


class Editor:
    """A text beside its drawing. Each version of the text that reads becomes the variable `name`."""

    def __init__(self, namespace: dict[str, Any], name: str, format: str, is_vertical: bool, strip: bool) -> None:
        try:
            import ipywidgets
        except ImportError:
            raise Error("%automaton needs ipywidgets: pip install 'vcsn-rs[editor]'") from None
        known = namespace.get(name)
        if name in namespace and not isinstance(known, Automaton):
            raise Error(f"{name} is a {type(known).__name__}, which the editor would overwrite: choose another name")
        self._namespace, self._name, self._format, self._strip = namespace, name, format, strip
        self._stored, self._copy = known, None
        if format in ("auto", "daut"):
            text = _STUB if known is None else known._seen()[0].write_editable()
        else:
            text = (known or Automaton(_STUB)).format(format)
        self._first, self._first_line = known, text.partition("\n")[0] if format in ("auto", "daut") else None
        self.area = ipywidgets.Textarea(
            text, rows=12, layout={"width": "100%" if is_vertical else "40%", "flex": "none"}
        )
        self.drawing, self.message = ipywidgets.HTML(layout={"width": "100%", "min_width": "0"}), ipywidgets.HTML()
        self.overwrite = ipywidgets.Button(description=f"overwrite {name}", layout={"display": "none"})
        sides = (ipywidgets.VBox if is_vertical else ipywidgets.HBox)([self.area, self.drawing])
        self.widget = ipywidgets.VBox([sides, self.message, self.overwrite])
        self.area.observe(lambda _: self._update(), "value")
        self.overwrite.on_click(lambda _: self._update(is_forced=True))
        self._update(known)

    def _read(self) -> Automaton:
        automaton = Automaton(self.area.value, self._format, strip=self._strip)
        if self._first is None or self.area.value.partition("\n")[0] != self._first_line:
            return automaton
        # The text does not list the letters of an open alphabet, of which some may be on no transition.
        return automaton.automaton(automaton.context().join(self._first.context()))

    def _update(self, known: Automaton | None = None, is_forced: bool = False) -> None:
        if self._copy is not None:
            self._copy.update(self._as_cell(), raw=True)
        try:
            automaton = known or self._read()
            self.drawing.value = _drawing.framed(automaton._repr_svg_())
        except InternalError:
            raise
        except Error as error:
            self.message.value = f"<pre>{html_text(error)}</pre>"
            return
        is_ours = is_forced or self._namespace.get(self._name, self._stored) is self._stored
        if is_ours:
            self._namespace[self._name] = self._stored = automaton
        self.message.value = (
            "" if is_ours else html_text(f"Another cell has changed {self._name}, so it is left as it is.")
        )
        self.overwrite.layout.display = "none" if is_ours else None

    def _as_cell(self) -> dict[str, str]:
        words = ["%%automaton", "-s" * self._strip, self._name, "" if self._format == "auto" else self._format]
        cell = " ".join(filter(None, words)) + "\n" + self.area.value
        summary = "The editor ends with the kernel. This copy of its text stays, to paste into a cell."
        html = f"<details><summary>{summary}</summary><pre>{html_text(cell)}</pre></details>"
        return {"text/plain": cell, "text/html": html}

    def show(self) -> None:
        """Shows the widgets, and an ordinary output that follows their text, since only that is saved."""
        from IPython.display import display

        display(self.widget)
        self._copy = display(self._as_cell(), raw=True, display_id=True)
