"""Automata as pictures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vcsn import _core, _drawing
from vcsn._automaton.base import Base
from vcsn._errors import Error, natural, text
from vcsn._teaching import numbers_by_name

if TYPE_CHECKING:
    import vcsn

# Past this many states, a whole picture is a blur.
_MOST_STATES_DRAWN_WHOLE = 500
_STATES_OF_A_PART = 25


class Pictures(Base):
    __slots__ = ()

    def dot(self, mode: str = "pretty") -> str:
        """The dot text of a picture.

        `pretty` fills the states, and `dot` does not. `simple` hides their names in tooltips,
        `tooltip` shows their numbers, and `transitions` shrinks them to points. Cost: linear.

        >>> 'label = "⟨2⟩a"' in vcsn.Z.expression("<2>a").standard().dot()
        True
        """
        core, are_lazy = self._seen()
        return core.picture(text("the mode", mode), are_lazy, False)

    def SVG(self, format: str = "dot", engine: str = "dot") -> str:
        """The SVG text of a picture, in a mode of `dot`, by an engine of Graphviz.

        The engines are `dot`, `neato`, `twopi`, `circo`, `fdp` and `sfdp`. Requires at most 20,000 states and
        arrows. Cost: Graphviz's, cut off after 40 seconds.

        >>> "<svg" in vcsn.B.expression("ab").standard().SVG("simple", "circo")
        True
        """
        _drawing.check_drawable(*self._seen()[0].size())
        return _drawing.drawn(self.dot(format), text("the engine", engine)).svg

    def draw(self, near: int | str | None = None, states: int | None = None) -> vcsn.picture:
        """The picture, even past the size where Jupyter shows a summary instead.

        With `near`, a state's number or name, or with `states`, it shows only so many states, 25 by default: the
        nearest to that one, or to the start. Those with further transitions are dashed. Past 500 states,
        Jupyter shows such a part in any case. Preconditions and Cost: those of `SVG`.

        >>> "⟨2⟩a" in vcsn.Z.expression("<2>a").standard().draw().svg
        True
        >>> vcsn.B.expression("a{9999}").standard().draw(near=5000, states=3).svg.count('class="node"')
        3
        """
        return self._drawn((), near, states)

    def _drawn(self, colours: Sequence[int], near: int | str | None, states: int | None) -> vcsn.picture:
        core, are_lazy = self._seen()
        if near is None and states is None:
            if core.size()[0] <= _MOST_STATES_DRAWN_WHOLE:
                return self._whole(colours)
            _drawing.check_drawable(*core.size())
            return _drawing.large_picture(
                lambda: self._whole(colours), lambda: self._drawn(colours, None, _STATES_OF_A_PART)
            )
        centre = None if near is None else self._state_seen(near)
        count = _STATES_OF_A_PART if states is None else natural("states", states)
        part, kept, are_cut = _core.neighbourhood(core, centre, count)
        _drawing.check_drawable(*part.size())
        are_dashed = [
            is_cut or (bool(are_lazy) and are_lazy[state]) for state, is_cut in zip(kept, are_cut, strict=True)
        ]
        return _drawing.drawn(part.picture("pretty", are_dashed, True), None, colours and [colours[q] for q in kept])

    def _state_seen(self, state: int | str) -> int:
        core = self._seen()[0]
        (number,) = numbers_by_name(core.state_names() if isinstance(state, str) else [], [state])
        if number >= core.size()[0]:
            raise Error(f"there is no state {number} among {core.size()[0]:,} states")
        return number

    def _whole(self, colours: Sequence[int] = ()) -> vcsn.picture:
        size = self._seen()[0].size()
        _drawing.check_drawable(*size)
        return _drawing.drawn(self.dot(), None, colours) if size[0] else _drawing.notice("An automaton with no state.")

    def _unasked(self, colours: Sequence[int]) -> vcsn.picture:
        if _drawing.is_drawn_unasked(*self._seen()[0].size()):
            return self._whole(colours)
        return _drawing.notice(
            f"An automaton of {self._summary()}.",
            "It is large: .draw(states=25) shows its start, and .draw(near=q) what is around a state.",
        )

    def _repr_svg_(self) -> str:
        return self._unasked(()).svg

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return _drawing.bundle(self)
