"""What the fuzzers found."""

import vcsn


def test_a_letter_that_opens_a_weight_is_escaped():
    c = vcsn.context("lal, c")
    sum_of_words = c.polynomial("a + \\⟨b")
    assert c.polynomial(str(sum_of_words)) == sum_of_words
    automaton = vcsn.automaton("0 1 ⟨\n1", "att")
    assert vcsn.automaton(automaton.format("daut")) == automaton


def test_a_letter_may_be_named_as_another_label_prints():
    c = vcsn.context("law<string>, z")
    words = [["\\e"], [], ["a b"], ["a", "b"], ["'a b'"]]
    automaton = c.from_transitions([(0, c.word(word), weight, 1) for weight, word in enumerate(words, 1)], [0], [1])
    assert automaton.info("number of transitions") == len(words)
    for format in ("json", "daut", "dot"):
        assert vcsn.automaton(automaton.format(format)) == automaton
    assert automaton.context().from_transitions(automaton.transitions(), [0], [1]) == automaton


def test_a_state_declared_in_att_does_not_make_outputs_weights():
    context = vcsn.context("lat<lal(ab), lal(12)>, b")
    transducer = context.from_transitions([(0, "a|1", 1), (0, "b|2", 1)], [0], [1], states=3)
    assert "Infinity" in transducer.format("att")
    assert str(vcsn.automaton(transducer.format("att")).shortest(3)) == "a|1 + b|2"
