"""The source has an order: no file needs itself, however indirectly."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE, CRATE = ROOT / "python/vcsn", ROOT / "src"


def imported_names(node):
    """What runs, inside functions too. Annotations do not."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imported_names(child)


def python_file(name):
    path = PACKAGE.parent.joinpath(*name.split("."))
    found = [
        file for file in (path / "__init__.py", path.with_suffix(".py"), path.with_suffix(".pyi")) if file.exists()
    ]
    return found[0] if found else python_file(name.rpartition(".")[0])


def python_imports():
    return {
        path: {
            python_file(name) for name in imported_names(ast.parse(path.read_text())) if name.split(".")[0] == "vcsn"
        }
        for path in PACKAGE.rglob("*.py")
    }


def rust_paths(text):
    """`a::{b, c::d}` as `a::b` and `a::c::d`."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", text):
        members = ",".join(group[1] + member.strip() for member in group[2].split(",") if member.strip())
        text = text[: group.start()] + members + text[group.end() :]
    return [path.split(" as ")[0].strip().removesuffix("::self") for path in text.split(",")]


def rust_file(module, names):
    """The file that defines a path from inside `module`, a path without its extension."""
    file = next(file for file in (module.with_suffix(".rs"), module / "mod.rs", module / "lib.rs") if file.exists())
    if not names:
        return file
    first, *rest = names
    step = {"crate": CRATE, "super": module.parent, "self": module}.get(first, module / first)
    if step.is_dir() or (first.islower() and step.with_suffix(".rs").exists()):
        return rust_file(step, rest)
    for exported in re.findall(r"^pub use ([^;$]+);", file.read_text(), re.MULTILINE):
        for path in rust_paths(exported):
            if path.endswith(f"::{first}"):
                return rust_file(module, path.split("::"))
    listed = re.search(rf"^    (\w+)::{first},$", file.read_text(), re.MULTILINE)
    return (module / listed[1]).with_suffix(".rs") if listed else file


def rust_imports():
    graph = {}
    for path in CRATE.rglob("*.rs"):
        module = path.parent if path.stem in ("mod", "lib") else path.with_suffix("")
        code = re.sub(r"//.*|^mod tests \{.*(?s:.*)", "", path.read_text(), flags=re.MULTILINE)
        used = [name for text in re.findall(r"^\s*use ([^;]+);", code, re.MULTILINE) for name in rust_paths(text)]
        used += re.findall(r"(?<![$\w:])(?:crate|super)(?:::\w+)+\b(?!::)", code)
        local = (name.split("::") for name in used if name.startswith(("crate::", "super::", "self::")))
        graph[path] = {rust_file(module, names) for names in local} - {path, CRATE / "lib.rs"}
    return graph


@pytest.mark.parametrize("imports", [python_imports, rust_imports])
def test_there_is_no_circle(imports):
    graph = imports()
    assert sum(map(len, graph.values())) > 2 * len(graph)
    graphlib.TopologicalSorter(graph).prepare()


def test_no_python_module_reaches_up_to_the_package():
    assert [path for path, needed in python_imports().items() if PACKAGE / "__init__.py" in needed] == []


def test_rust_modules_import_only_those_listed_before_them():
    order = re.findall(r"mod (\w+);", (CRATE / "lib.rs").read_text())

    def rank(path):
        return order.index(path.relative_to(CRATE).parts[0].removesuffix(".rs"))

    graph = rust_imports()
    assert [(path, other) for path in graph for other in graph[path] if rank(other) > rank(path)] == []


def test_algorithms_import_only_the_subjects_listed_before_them():
    folder = CRATE / "algorithms"
    order = re.findall(r"mod (\w+);", (folder / "mod.rs").read_text())
    assert sorted(order) == sorted(path.name for path in folder.iterdir() if path.is_dir())

    def subject(path):
        return path.parent.name if path.parent.parent == folder else None

    graph = rust_imports()
    needs = {(subject(path), subject(other)) for path in graph for other in graph[path]}
    between_subjects = {pair for pair in needs if None not in pair}
    assert ("determinize", "search") in between_subjects
    assert [(user, used) for user, used in between_subjects if order.index(used) > order.index(user)] == []


def test_no_handler_swallows_an_internal_error():
    """A handler of `Error` must raise again, or stand after one that lets `InternalError` through."""
    # The first two show the error; the third catches those of a stream, and calls nothing of ours.
    exempt = {"_cli.py", "_magics.py", "_progress.py"}
    broad = {"Error", "RuntimeError", "Exception", "BaseException"}

    def caught(handler):
        return {node.id for node in ast.walk(handler.type) if isinstance(node, ast.Name)} if handler.type else broad

    def swallows(statement):
        handlers = (handler for handler in statement.handlers if caught(handler) & {*broad, "InternalError"})
        first = next(handlers, None)
        return first is not None and not isinstance(first.body[-1], ast.Raise)

    assert swallows(ast.parse("try: f()\nexcept (OSError, Error): pass").body[0])
    assert [
        (path.name, node.lineno)
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Try) and swallows(node) and path.name not in exempt
    ] == []
