"""What a teacher and a student see: in a real JupyterLab, in an export, and in the editor."""

import base64
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import vcsn
from oracles import B, random_machine, words
from vcsn import _graphviz
from vcsn._editor import Editor

CELLS = [
    "import vcsn\na = vcsn.context('lal(01), b').divkbaseb(30, 2)\na",
    "vcsn.B.expression('ab').standard().refinement_steps('moore')",
    "vcsn.R.from_matrices([1], {'a': [[1 / 3]]}, [1])",
]
PICTURES = 4
LOADED_IMAGES = "[...document.images].filter(x => x.alt.includes('vcsn') && x.naturalWidth > 0).length"


@pytest.fixture
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        program = shutil.which("chromium") or pytest.skip("needs Chromium")
        yield driver.chromium.launch(executable_path=program, args=["--no-sandbox", "--disable-background-networking"])


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    """It was run elsewhere, so nobody trusts it."""
    import nbclient
    import nbformat

    path = tmp_path_factory.mktemp("notebook") / "lesson.ipynb"
    lesson = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    lesson.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(nbclient.execute(lesson, cwd=str(path.parent)), path)
    return path


def test_an_untrusted_notebook_shows_its_pictures(browser, notebook, monkeypatch):
    for folder in ("CONFIG", "DATA", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{folder}_DIR", str(notebook.parent / folder))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = [f"--port={port}", "--ip=127.0.0.1", "--no-browser", "--allow-root", "--IdentityProvider.token=test"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.news_url=None"]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=notebook.parent, stderr=subprocess.DEVNULL
    )
    try:
        for _ in range(300):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        page = browser.new_page(viewport={"width": 1200, "height": 3000})
        page.goto(f"http://127.0.0.1:{port}/lab/tree/{notebook.name}?token=test")
        page.wait_for_function(f"{LOADED_IMAGES} == {PICTURES}", timeout=40_000)
        assert page.locator(".jp-OutputArea-output.jp-mod-trusted").count() == 0
        assert not re.search(r"I0|vcsn\.automaton|overflow", page.locator(".jp-Notebook").inner_text())
    finally:
        # Asked politely, it waits for its browser. Its kernel ends with it.
        server.kill()
        server.wait()


def test_an_export_shows_its_pictures(browser, notebook):
    subprocess.run([sys.executable, "-m", "nbconvert", "--to", "html", notebook], check=True, capture_output=True)
    page = browser.new_page()
    page.route(re.compile("^http"), lambda route: route.abort())
    page.goto(notebook.with_suffix(".html").as_uri())
    page.wait_for_function(f"{LOADED_IMAGES} == {PICTURES}")
    assert len(page.inner_text("body")) < 1000


def test_a_large_picture_fits_and_opens_on_its_start(browser):
    tree = vcsn.B.trie(["".join(word) for word in words(6) if len(word) == 6] + ["a" * 30])
    html = tree._repr_mimebundle_()["text/html"]
    page = browser.new_page()
    page.set_content(f'<div id="cell" style="width: 700px">{html}</div>')
    assert 300 < page.locator("img").bounding_box()["width"] <= 700
    page.click("input")
    view, image = (page.locator(name).bounding_box() for name in (".vcsn-zoom > div", "img"))
    height = float(re.search(r'height="([\d.]+)pt"', tree._repr_svg_())[1])
    start = float(re.search(r'<title>0</title>\s*<ellipse [^>]*cy="([-\d.]+)"', tree._repr_svg_())[1])
    assert view["width"] == 700 < image["width"]
    assert image["y"] < view["y"] < image["y"] + (1 + start / height) * image["height"] < view["y"] + view["height"]


def test_moore_rounds_are_those_of_the_definition():
    for seed in range(200):
        a = random_machine(B, seed, size=6, deterministic=True).build()
        starts = [
            a.context().from_transitions(a.transitions(), [q], a.final_weights(), a.state_number())
            for q in range(a.state_number())
        ]
        expected = []
        for length in range(7):
            futures = [tuple(word in start for word in words(length)) for start in starts]
            expected.append(sorted({tuple(q for q, other in enumerate(futures) if other == own) for own in futures}))
        rounds = [sorted(map(tuple, step)) for step in a.refinement_steps("moore")]
        assert rounds == expected[: expected.index(expected[-1]) + 1]


def test_steps_and_files_share_one_layout(tmp_path):
    a = vcsn.context("lal(01), b").divkbaseb(12, 2)
    _graphviz.layout.cache_clear()
    steps = a.refinement_steps("moore")
    for shown, name in [
        (a, "a.svg"),
        (a.draw(), "a.pdf"),
        (steps, "steps.html"),
        (steps, "s.png"),
        (steps[1], "p.svg"),
    ]:
        shown.save(tmp_path / name)
    assert _graphviz.layout.cache_info().misses == 1
    assert (tmp_path / "s-0.png").read_bytes() != (tmp_path / "s-1.png").read_bytes()
    page = (tmp_path / "steps.html").read_text()
    assert base64.b64encode((tmp_path / "p.svg").read_bytes().rstrip() + b"\n").decode() in page
    assert '"moore"' not in page
    assert "moore" in a.refinement_steps()._repr_html_()
    a.distinguishability_table().save(tmp_path / "table.csv")
    assert len((tmp_path / "table.csv").read_text().splitlines()) == 12


def test_a_small_automaton_is_laid_out_in_layers_in_every_format():
    chain = vcsn.B.expression("abc").standard()
    centres = re.findall(r'<title>\d</title>\s*<ellipse [^>]*cx="([-\d.]+)" cy="([-\d.]+)"', chain._repr_svg_())
    assert len({y for _, y in centres}) == 1
    assert [float(x) for x, _ in centres] == sorted(float(x) for x, _ in centres)
    assert len(set(re.findall(r"at \([-\d.]+, ?([-\d.]+)\)", chain.format("tikz")))) == 1


def test_a_large_automaton_is_shown_in_part():
    chain = vcsn.B.expression("a{4999}").standard()
    for shown, first in [(chain.draw(), 0), (chain.coarsest_congruence().draw(), 0), (chain.draw(near=100), 88)]:
        assert re.findall(r">(\d+)</text>", shown._repr_svg_()) == [str(first + offset) for offset in range(25)]
    with pytest.raises(vcsn.Error, match="no state 5000"):
        chain.draw(near=5000)


def test_a_letter_that_runs_from_the_right_keeps_its_place(browser):
    page = browser.new_page()
    page.set_content(vcsn.context("lat<lan, lan>, z").expression("(<2>(א|ב) + <3>(ג|ד))*").automaton()._repr_svg_())
    places = page.evaluate(
        """() => {
            const label = [...document.querySelectorAll("text")].find(x => x.textContent.includes("א"));
            return [..."2אב3גד"].map(c => label.getExtentOfChar(label.textContent.indexOf(c)).x);
        }"""
    )
    assert places == sorted(places)


def test_the_editor_loses_nothing():
    variables = {"a": vcsn.Z.from_table({"even": {"a": {"is odd": 2}}, "is odd": {"a": "even"}}, "even", "is odd")}
    editor = Editor(variables, "a", "auto", False, False)
    editor.area.value += '\neven -> "is odd" b'
    assert (variables["a"].state_names(), variables["a"]("aab"), editor.message.value) == (["even", "is odd"], 2, "")
    assert editor._as_cell()["text/plain"] == "%%automaton a\n" + editor.area.value
    subsets = Editor({"d": vcsn.B.expression("ab+ac").standard().determinize()}, "d", "auto", False, False)
    declarations = subsets.area.value.partition("$")[0]
    assert vcsn.automaton(declarations).state_names() == ["0", "1, 3", "2", "4"]
    unused = {"x": vcsn.B.expression("(a+b)*&a*").automaton()}
    Editor(unused, "x", "auto", False, False).area.value += "\n"
    assert unused["x"].context().letters() == ["a", "b"]
    newer = variables["a"] = vcsn.B.expression("c").automaton()
    editor.area.value += ", a"
    assert variables["a"] is newer
    assert "Another cell" in editor.message.value
    editor.overwrite.click()
    editor.area.value += "\neven ->"
    assert (variables["a"]("a"), "expected" in editor.message.value) == (3, True)


def test_a_mistake_in_a_cell_shows_its_line_and_no_traceback(child):
    program = r"""
        from IPython.core.interactiveshell import InteractiveShell
        shell = InteractiveShell.instance()
        vcsn.load_ipython_extension(shell)
        shell.run_cell("%%automaton a\n$ -> 0\n0 -> 1 <2a\n1 -> $")
    """
    shown = child(program)
    assert shown.startswith("line 3")
    assert "Traceback" not in shown


def test_a_terminal_and_a_frozen_application_start_no_python(child):
    program = """
        import os, sys
        from IPython.terminal.interactiveshell import TerminalInteractiveShell
        from traitlets.config import Config
        shell = TerminalInteractiveShell.instance(simple_prompt=True, config=Config(HistoryManager={"enabled": False}))
        a = shell.user_ns["a"] = vcsn.B.expression("ab").automaton()
        started = []
        sys.addaudithook(lambda event, arguments: started.append(arguments[0]) if event == "subprocess.Popen" else None)
        shell.run_cell("a")
        assert not started
        sys.frozen = True
        # In this process, the font library of Graphviz may complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        assert "<svg" in a.draw().svg and sys.executable not in started
    """
    assert "vcsn.automaton" in child(program)


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb")), ids=lambda path: path.stem
)
def test_our_notebooks_store_pictures_that_need_no_trust(path):
    import nbformat

    outputs = [output.get("data", {}) for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]
    assert all("<img" in output.get("text/html", "") for output in outputs if "image/svg+xml" in output)
    assert not any("<svg" in output.get("text/html", "") for output in outputs)
