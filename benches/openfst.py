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


def machine(automaton, arc_type="standard"):
    """The same weighted automaton of one tape or two, whose letters are characters."""
    fst = pywrapfst.VectorFst(arc_type)
    fst.add_states(automaton.state_number())
    (start,) = automaton.initial_weights()
    fst.set_start(start)
    for source, label, weight, target in automaton.transitions():
        tapes = (label.replace("\\e", "").split("|") * 2)[:2]
        codes = [ord(letter) if letter else 0 for letter in tapes]
        fst.add_arc(source, pywrapfst.Arc(*codes, pywrapfst.Weight(fst.weight_type(), weight), target))
    for state, weight in automaton.final_weights().items():
        fst.set_final(state, weight)
    return fst.arcsort()
