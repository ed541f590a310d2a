"""A save loses nothing, and the command line says when it fails."""

import math
import os
import re
import shlex
import subprocess
import sys

import pytest

import vcsn

pytestmark = [
    pytest.mark.filterwarnings("error::vcsn.Warning"),
    pytest.mark.skipif(sys.platform != "linux", reason="needs the devices and the limits of Linux"),
]

TWO_PATHS = vcsn.context("lal(ab), log").from_transitions([(0, "a", 1, 1), (0, "a", 1, 2)], [0], [1, 2])


def is_whole(automaton):
    return math.isclose(float(automaton("a")), 1 - math.log(2))


def shell(command, folder, **environment):
    line = command.replace("vcsn ", f"{shlex.quote(sys.executable)} -m vcsn ")
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    return subprocess.run(line, shell=True, cwd=folder, env=inherited | environment, capture_output=True, text=True)  # noqa: S602


def test_a_failed_save_leaves_all_the_files(tmp_path):
    TWO_PATHS.save(tmp_path / "m.att")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = shell("ulimit -f 8; vcsn determinize -r '(a|b)*a(a|b){10}' -o m.att", tmp_path)
    assert (done.returncode, {path: path.read_bytes() for path in tmp_path.iterdir()}) == (2, before)


def test_the_files_beside_att_are_tied_to_it(tmp_path):
    path = tmp_path / "m.att"
    TWO_PATHS.save(path)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert is_whole(vcsn.automaton(path))
    assert is_whole(vcsn.automaton(path, symbols=tmp_path / "m.att.syms"))
    (tmp_path / "link.att").symlink_to(path)
    assert is_whole(vcsn.automaton(tmp_path / "link.att"))
    # Earlier releases wrote the context alone.
    stated = (tmp_path / "m.att.context").read_text()
    (tmp_path / "m.att.context").write_text(stated.split("\n")[0])
    assert is_whole(vcsn.automaton(path))
    (tmp_path / "m.att.context").write_text(stated)
    path.write_text("0\t1\t1\t7\n1\t2\t2\t8\n2\n")
    with pytest.warns(vcsn.Warning, match="has changed"):
        assert vcsn.automaton(path, acceptor=False).context().num_tapes() == 2


def test_a_read_only_file_is_not_replaced(tmp_path, child):
    # Permissions do not bind root, and another user cannot enter the folders of pytest.
    child(
        """
import os, pathlib, tempfile, vcsn
a = vcsn.B.expression("a").automaton()
with tempfile.TemporaryDirectory() as folder:
    a.save(pathlib.Path(folder, "imports.daut"))
if os.geteuid() == 0:
    os.seteuid(65534)
with tempfile.TemporaryDirectory() as folder:
    path = pathlib.Path(folder, "kept.daut")
    path.write_text("precious")
    path.chmod(0o444)
    try:
        a.save(path)
    except vcsn.Error as error:
        assert "Permission denied" in str(error)
    assert path.read_text() == "precious"
"""
    )


def test_a_stream_is_written_to(tmp_path):
    shell("{ echo first; vcsn convert -e a -f att -o /dev/stdout; echo last; } > log", tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first\n0\t1\ta\n1\nlast\n"]


@pytest.mark.parametrize("is_unbuffered", ["", "1"])
@pytest.mark.parametrize(
    "command",
    [
        "vcsn equivalent -e a -e a >/dev/full",
        "vcsn equivalent -e a -e a >&-",
        "vcsn equivalent -e a <&-",
        "ulimit -f 8; vcsn determinize -r '(a|b)*a(a|b){10}' >out",
    ],
)
def test_an_error_is_one_message_and_the_status_2(tmp_path, command, is_unbuffered):
    done = shell(command, tmp_path, PYTHONUNBUFFERED=is_unbuffered)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr


def test_the_command_line_prints_a_regex(tmp_path):
    pattern = shell("vcsn minimize -r 'a(ba)*' -f regex", tmp_path).stdout.strip()
    assert [bool(re.fullmatch(pattern, word)) for word in ("a", "ab", "ababa", "")] == [True, False, True, False]


def test_the_command_line_applies_a_grammar_with_its_options(tmp_path):
    vcsn.context("lat<lan, lan>, zmin").trie([("é", "e"), ("50", "L")]).save(tmp_path / "g.fst", symbols="byte")
    done = shell("printf 'é\\r\\nx\\n50\\n' | vcsn apply g.fst --symbols byte", tmp_path)
    assert (done.stdout, done.returncode, "line 2" in done.stderr) == ("e\n\nL\n", 1, True)
    (tmp_path / "m.txt").write_text("0 1 1 2\n0 2 1 2\n1\n2\n")
    (tmp_path / "table").write_text("<eps> 0\na 1\n")
    done = shell("vcsn evaluate m.txt a --acceptor --weightset log --symbols table", tmp_path)
    assert math.isclose(float(done.stdout), 2 - math.log(2), rel_tol=1e-5), done.stderr


def test_the_command_line_names_its_own_options(tmp_path):
    (tmp_path / "two.att").write_text("0\t1\ta\ta\n1\n--\n0\t1\tb\tb\n1\n")
    assert "index= is --index" in shell("vcsn info two.att", tmp_path).stderr
    assert "vcsn.context is -C" in shell("vcsn info -r '.*'", tmp_path).stderr


def test_a_pattern_may_start_with_a_minus(tmp_path):
    assert shell("vcsn evaluate -r '-?1+' 11 0", tmp_path).stdout.split() == ["1", "0"]


def test_apply_warns_of_an_output_that_takes_two_lines(tmp_path):
    vcsn.context("lat<lal, lal>, b").from_transitions([(0, ("a", "\n"), 1)], [0], [1]).save(tmp_path / "t.json")
    assert "line 1 has a line break" in shell("echo a | vcsn apply t.json", tmp_path).stderr
