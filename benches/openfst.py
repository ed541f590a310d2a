"""Automata for OpenFst, the peer of the benchmarks."""

import pywrapfst


def acceptor(automaton):
    """The same Boolean automaton, which must have one initial state."""
    fst = pywrapfst.VectorFst()
    fst.add_states(automaton.state_number())
    (start,) = automaton.initial_weights()
    fst.set_start(start)
    codes = {letter: code for code, letter in enumerate(automaton.context().letters(), 1)}
    one = pywrapfst.Weight.one(fst.weight_type())
    for source, letter, _, target in automaton.transitions():
        fst.add_arc(source, pywrapfst.Arc(codes[letter], codes[letter], one, target))
    for state in automaton.final_weights():
        fst.set_final(state)
    return fst.arcsort()
