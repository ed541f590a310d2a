"""The examples in docstrings, in the manual and in the notebooks."""

import inspect
import re
from pathlib import Path

import pytest

import manual
import vcsn

ROOT = Path(__file__).parents[1]


def public_objects():
    for name in vcsn.__all__:
        value = getattr(vcsn, name)
        if inspect.isclass(value) and not issubclass(value, Exception):
            yield name, value
            for owner in (base for base in value.__mro__ if base.__module__.startswith("vcsn")):
                for member, function in vars(owner).items():
                    if not member.startswith("_") and (inspect.isfunction(function) or isinstance(function, property)):
                        yield f"{owner.__name__}.{member}", function
    yield from [("vcsn", vcsn), ("limits", vcsn.limits), ("config", type(vcsn.config))]


OBJECTS = dict(public_objects())


@pytest.mark.parametrize("name", OBJECTS)
def test_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(OBJECTS[name])
    assert ">>> " in text
    assert "." not in name or "Cost:" in text
    assert not manual.failures(name, text, {"vcsn": vcsn})


@pytest.mark.parametrize("path", manual.PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_manual(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, pictures = manual.run(path)
    assert not failed
    for file, svg in pictures.items():
        assert manual.content(file.read_text("utf-8")) == manual.content(svg), "run: python tests/manual.py"


def test_the_reference_lists_everything_once():
    entries = [
        name for page in ROOT.glob("docs/reference/*.md") for name in re.findall(r"::: vcsn\.(\S+)", page.read_text())
    ]
    classes = [name for name in vcsn.__all__ if callable(getattr(vcsn, name)) and name != "config"]
    methods = [f"automaton.{name}" for name in dir(vcsn.automaton) if not name.startswith("_")]
    assert sorted(entries) == sorted(classes + methods)


def test_the_manual_lists_the_limits():
    page = (ROOT / "docs/limits.md").read_text()
    for name, _, default in vcsn._core.limits():
        assert f"| `{name}` | {'all that' if name == 'memory' else f'{default:,} |'}" in page


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebook_runs_without_warnings(path, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(path, as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert any("image/svg+xml" in output.get("data", {}) for output in outputs)


def test_the_cell_magic(child):
    program = r"""
        import importlib, sys
        from IPython.core.interactiveshell import InteractiveShell
        shell = InteractiveShell.instance()
        importlib.reload(vcsn)
        shell.run_cell_magic("automaton", "-s a", "$ -> p\np -> $")
        shell.run_cell_magic("automaton", "b fado", "@DFA q\np a q")
        print(shell.user_ns["a"].state_names(), shell.user_ns["b"].state_names())
    """
    assert child(program) == "['0'] ['q', 'p']\n"
