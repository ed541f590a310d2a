"""The first example of the README, with its certificate."""

import vcsn

c = vcsn.context("lal_char(ab), q")
a = c.expression("<2>(<3>a+<5>b+<7>a)*<11>", "associative").standard()
reduced, steps = a.reduce(certificate=True)

print(f"The automaton has {a.state_number()} states:\n{a}\n")
print(f"Reduced, it has {reduced.state_number()}:\n{reduced}\n")
print("The certificate holds:", all(step.holds() for step in steps))
print("Minimized, its states are:", a.minimize().state_names())
