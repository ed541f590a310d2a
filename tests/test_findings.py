"""What the fuzzers found."""

import vcsn


def test_a_letter_that_opens_a_weight_is_escaped():
    c = vcsn.context("lal, c")
    sum_of_words = c.polynomial("a + \\⟨b")
    assert c.polynomial(str(sum_of_words)) == sum_of_words
    automaton = vcsn.automaton("0 1 ⟨\n1", "att")
    assert vcsn.automaton(automaton.format("daut")) == automaton
