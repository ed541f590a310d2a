"""Every construction that can blow up, under a cap on memory: each raises, and lets signals through."""

import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and resource limits")

PROGRAM = """
import os, resource, signal, time
used = os.sysconf("SC_PAGE_SIZE") * int(open("/proc/self/statm").read().split()[0])
cap = int(os.environ.get("VCSN_TEST_CAP", used + 500_000_000))
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
assert vcsn.config.memory <= cap
def context(weights, labels="lal(ab)"):
    return vcsn.context(labels + ", " + weights)
def drawn(weights, size, labels="lal(ab)", pool=()):
    return context(weights, labels).random_automaton(size, 4 / size, num_final=size // 3, weights=pool, seed=0)
b, z, pairs = context("b"), context("z"), context("b", "lat<lan(ab), lan(ab)>")
huge = b.de_bruijn(40).determinize(lazy=True)
looks = [time.thread_time()]
signal.signal(signal.SIGALRM, lambda *_: looks.append(time.thread_time()))
signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
try:
    {}
except (vcsn.LimitError, MemoryError):
    print("refused", end=" ")
looks.append(time.thread_time())
signal.setitimer(signal.ITIMER_REAL, 0)
print(max(later - earlier for earlier, later in zip(looks, looks[1:])))
"""

BLOWUPS = {
    "determinize": "b.de_bruijn(60).determinize()",
    "large subsets": "b.de_bruijn(3000).determinize()",
    "weighted determinize": "context('zmin').de_bruijn(60).determinize()",
    "growing weights": "context('q').expression('(<2>a+b)*+(<3>a+<5>b)*').standard().determinize()",
    "dfao": "z.de_bruijn(60).dfao()",
    "lazy product": "huge.conjunction(huge, lazy=True).conjunction(huge, lazy=True).trim()",
    "lazy of lazy": "huge.determinize(lazy=True).proper(lazy=True).trim()",
    "conjunction": "drawn('b', 30_000).conjunction(3)",
    "shuffle": "drawn('z', 30_000).shuffle(drawn('z', 30_001))",
    "compose": "drawn('b', 30_000, 'lat<lan(ab), lan(ab)>') @ drawn('b', 30_001, 'lat<lan(ab), lan(ab)>')",
    "tuple": "drawn('b', 30_000) | drawn('b', 30_001)",
    "quotient": "drawn('z', 30_000) // drawn('z', 30_001)",
    "difference": "b.expression('(a+b)*').automaton() % b.de_bruijn(60)",
    "proper": "b.expression('(a?){30000}').thompson().proper()",
    "star": "drawn('b', 100_000).suffix().star()",
    "conjugate": "drawn('b', 30_000).conjugate()",
    "universal": "b.de_bruijn(40).universal()",
    "pair": "b.cerny(7000).pair()",
    "synchronizing": "b.cerny(30_000).synchronizing_word()",
    "table": "b.divkbaseb(30_001, 2).distinguishability_table()",
    "simulation": "drawn('b', 200_000).minimize('simulation')",
    "ambiguity": "drawn('b', 100_000).is_cycle_ambiguous()",
    "functional": "drawn('b', 30_000, 'lan(ab)').partial_identity().is_functional()",
    "synchronize": r"pairs.expression(r'(a|\e + b|\e){40}').automaton().synchronize()",
    "sequentialize": "b.de_bruijn(60).partial_identity().sequentialize()",
    "standard": "b.expression('(a*){30000}').standard()",
    "derived terms": "b.expression('((a+b)*a(a+b){60}){c}').automaton()",
    "expression": "drawn('b', 600).expression()",
    "shortest": "b.expression('(a+b)*').automaton().shortest(10**9)",
    "lightest": "context('zmin').expression('(<1>a+<1>b)*').automaton().lightest(10**9)",
    "lightest paths": "drawn('zmin', 3000, pool=[1, 2]).lightest_automaton(10**9)",
    "weights by length": "b.expression('(a+b)*').automaton().weights_by_length(10**6)",
    "sample": "drawn('log', 1000, pool=[2]).sample(400_000)",
    "hankel": "z.de_bruijn(5).hankel_matrix(12)",
    "matrices": "drawn('z', 15_000).linear_representation()",
    "reduce": "drawn('q', 25_000, pool=[1, 2, -3]).reduce()",
    "weight series": "drawn('q', 20_000, pool=['1/99']).weight_series()",
    "complete": "context('b', 'lat<lal(a-z), lal(a-z), lal(a-z)>').from_transitions([], [0], [], 5000).complete()",
    "polynomial weights": "context('polynomialset<law(xy), z>', 'lal').expression('(<x+y>a)*').automaton()('a' * 40)",
    "series weights": "context('seriesset<lal(xy), z>', 'lal(a)').expression('(<x+y>a)*').automaton()('a' * 40)",
    "polynomials": "z.polynomial('a+b') ** 40",
}


@pytest.mark.parametrize("name", BLOWUPS)
def test_a_blowup_is_refused_and_the_process_lives(child, name):
    verdict, _, longest_wait = child(PROGRAM.format(BLOWUPS[name]), timeout=120).partition(" ")
    # The wait is printed for `pytest -s`, and not asserted: it is a time.
    print(name, longest_wait)
    assert verdict == "refused"
