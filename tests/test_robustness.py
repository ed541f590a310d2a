"""Signals and memory caps, in child processes. Time-outs here only catch hangs."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import families
import vcsn

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and resource limits")

CAP = "import resource; resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))\n"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("vcsn.B.expression('(' * 10**6 + 'a' + ')' * 10**6)", "'depth'"),
        ("vcsn.B.expression('a' + '*' * 10**6)", "'depth'"),
        ("vcsn.context('lat<' * 10**5 + 'lal' + '>' * 10**5 + ', b')", "nest to a depth"),
        ("vcsn.B.expression('a{4000000000}')", "'expression_size'"),
        ("vcsn.B.expression('((a{1000}){1000}){1000}')", "'expression_size'"),
        ("vcsn.B.expression('(a+b){40}', 'distributive')", "'expression_size'"),
        ("vcsn.B.expression('(a*){30000}').standard()", "'memory'"),
        ("vcsn.Q.expression('<1/0>a')", "denominator is zero"),
        ("vcsn.context('lal, r').expression('<nan>a')", "NaN"),
        ("vcsn.context('lal, r').expression('<1e999999999>a')", "infinity"),
        ("vcsn.Q.expression('<1e999999999>a')", "'digits'"),
        ("vcsn.Z.weight(10) ** 10**12", "'digits'"),
        ("vcsn.B.expression('ab').standard() ** 10**12", "'states'"),
        ("vcsn.context('lal(ab), b').de_bruijn(10**30)", "'states'"),
        ("vcsn.Q.expression('a*+(<2>a)*').standard().determinize()", "'weights'"),
        ("vcsn.Z.expression('(a+b)*a(a+b)*').standard().dfao()", "unbounded, along"),
        ("vcsn.Q.expression('(a*+(<2>a)*){c}').automaton()", "'expression_size'"),
        ("vcsn.automaton('msd_2 ' * 99 + '\\n0 1\\n' + '* ' * 99 + '-> 0')", "'expression_size'"),
    ],
)
def test_hostile_input_is_refused(child, code, cause):
    program = f"{CAP}try:\n    {code}\nexcept vcsn.Error as error:\n    print(type(error).__name__, error)"
    kind, _, message = child(program).partition(" ")
    assert cause in message
    assert kind == ("LimitError" if cause.startswith("'") else "Error")


@pytest.mark.parametrize(
    ("code", "answer"),
    [
        ("vcsn.automaton('$ -> 99999999999999').state_number()", "1"),
        ("vcsn.B.expression('(ab){100000}').automaton().state_number()", "200001"),
        ("vcsn.B.expression('(a{100000})*').automaton().state_number()", "100000"),
        ("vcsn.B.expression('((ab){100000})*c').automaton().state_number()", "200001"),
        ("vcsn.B.expression('c+(a*b){100000}').automaton().state_number()", "200000"),
    ],
)
def test_hostile_input_is_answered(child, code, answer):
    assert child(f"{CAP}print({code})") == f"{answer}\n"


def test_a_million_levels_when_the_limit_allows_them(child):
    program = """
        import pickle
        vcsn.config.depth = 2 * 10**6
        e = vcsn.B.expression("a" + "*" * 10**6)
        same = pickle.loads(pickle.dumps(e))
        print(len(str(e)), e == same, e.star_height(), e.standard().state_number(), e.transpose().constant_term())
        del e, same
    """
    assert child(program) == "1000001 True 1000000 2 1\n"


def test_a_file_that_unpacks_too_large(tmp_path):
    import lzma

    (tmp_path / "bomb.xz").write_bytes(lzma.compress(b" " * 10**7))
    with vcsn.limits(file_size=10**6), pytest.raises(vcsn.LimitError, match=r"bomb.xz.*vcsn.config.file_size"):
        vcsn.automaton(filename=tmp_path / "bomb.xz")


def test_limits_nest_and_stay_in_their_thread():
    def size():
        return vcsn.context("lal(abc), b").ladybird(6).determinize().state_number()

    with vcsn.limits(states=62), ThreadPoolExecutor() as pool:
        assert pool.submit(size).result() == 63
        with vcsn.limits(states=63):
            assert size() == 63
        with pytest.raises(vcsn.LimitError):
            size()
    with pytest.raises(vcsn.Error, match="unknown setting"):
        vcsn.config.state = 3


# Each of these would run for minutes.
ENDLESS = {
    "determinize": ("a = vcsn.context('lal(abc), b').ladybird(40)", "a.determinize()"),
    "reduce": (
        "a = vcsn.context('lal(ab), q').random_automaton(20000, 2e-4, num_final=999, weights=[1, 2, -3], seed=0)",
        "a.reduce()",
    ),
    "quaternions": (
        "a = vcsn.context('lal(ab), h').random_automaton(150, 0.5, weights=['i', '1+j', '2k'], seed=0)",
        "a.add(a, 'general').reduce('right_left')",
    ),
    "lazy": ("a = vcsn.context('lal(abc), b').ladybird(40)", "a.determinize(lazy=True).minimize()"),
    "compose": (
        "a = vcsn.context('lal(ab), b').random_automaton(6000, 1e-3, seed=0).partial_identity()",
        "a @ a @ a",
    ),
    "inclusion": (
        "p = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]; "
        "a = vcsn.B.expression('a?+' + '+'.join(f'(a{{{n}}})*a{{1,{n - 1}}}' for n in p)).standard()",
        "a.is_universal()",
    ),
    "universal": ("a = vcsn.context('lal(abc), b').ladybird(12)", "a.universal()"),
    "simulation": (
        "a = vcsn.context('lal(ab), b').random_automaton(30000, 3e-4, num_final=15000, seed=0)",
        "a.minimize('simulation')",
    ),
    "dfao": ("a = vcsn.context('lal(ab), z').de_bruijn(40)", "a.dfao(10**9)"),
    "dsa": ("a = vcsn.B.expression('a{200000}').standard()", "a.minimize('dsa')"),
    "evaluate_many": (
        "a = vcsn.context('lal(ab), f2').random_automaton(500, 0.9, seed=0)",
        "a.evaluate_many(['ab' * 10**5] * 64)",
    ),
}


@pytest.mark.parametrize("name", ENDLESS)
def test_an_interruption_stops_the_work_and_spares_the_input(child, name):
    setup, work = ENDLESS[name]
    program = f"""
        import os, signal, threading
        {CAP}
        vcsn.config.threads = 2
        {setup}
        before = a.format("json")
        # This thread can only send the signal if the work has released the GIL.
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {work}
        except KeyboardInterrupt:
            print("interrupted", a.format("json") == before)
    """
    assert child(program, timeout=30) == "interrupted True\n"


@pytest.mark.parametrize(("enabled", "shown"), [(True, True), (False, False)])
def test_progress_shows_on_a_terminal(child, enabled, shown):
    program = f"""
        import os, pty, signal, sys, termios, fcntl, struct
        reader, writer = pty.openpty()
        fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        sys.stderr = open(writer, "w")
        vcsn.config.progress = {enabled}
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.alarm(2)
        try:
            vcsn.context("lal(abc), b").ladybird(40).determinize()
        except KeyboardInterrupt:
            print("end", file=sys.stderr, flush=True)
        print(os.read(reader, 10**5))
    """
    assert ("determinize: " in child(program)) == shown


def test_one_automaton_in_several_threads():
    automaton = vcsn.automaton(families.daut(families.hidden_rank(30, 80)))
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: automaton.reduce(), range(8))) == {automaton.reduce()}


def test_large_objects_show_a_summary():
    automaton = vcsn.context("lal(ab), b").de_bruijn(50_000)
    assert "50,002 states" in automaton._repr_svg_()
    assert ".draw(near=" in automaton._repr_svg_()
    assert max(len(repr(value)) for value in (automaton, automaton.shortest(), automaton.coarsest_congruence())) < 2100
    with pytest.raises(vcsn.Error, match="too many to draw"):
        automaton.draw()
    assert vcsn.context("lal(ab), b").de_bruijn(700).draw().svg.count("<ellipse") > 700


def test_importing_loads_nothing_heavy(child):
    program = """
        import sys
        vcsn.Q.expression("a*").standard().reduce()("a")
        print(sorted({"numpy", "pygraphviz", "IPython", "tqdm", "fractions", "random"} & set(sys.modules)))
    """
    assert child(program) == "[]\n"
