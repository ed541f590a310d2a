"""Runs the examples of the manual, and draws its pictures. Usage, to draw them anew: python tests/manual.py

A picture follows a comment that says what it shows, among the variables of the examples above it:

    <!-- draw: a.minimize() -->
    ![Three states](images/small.svg)
"""

import doctest
import os
import re
import tempfile
from pathlib import Path

import vcsn

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PICTURE = re.compile(r"<!-- draw: (.*?) -->\s*!\[[^]]*\]\(([^)]*)\)")


def failures(name, text, variables):
    examples = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    examples.globs = variables
    return doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, clear_globs=False).failed


def run(page):
    """The number of examples that fail, and the SVG of each picture by its path."""
    # The blocks marked `py` need other people's files.
    text = re.sub(r"(?s)```py\n.*?```", "", page.read_text("utf-8")).replace("```", "")
    # A tutorial must import what it uses.
    variables = {} if page.parent.name == "tutorials" else {"vcsn": vcsn}
    *parts, last = PICTURE.split(text)
    failed, pictures = 0, {}
    for examples, shown, path in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        failed += failures(page.name, examples, variables)
        pictures[(page.parent / path).resolve()] = eval(shown, variables).draw().svg
    return failed + failures(page.name, last, variables), pictures


def content(svg):
    """What a picture shows, without the coordinates, which depend on the fonts and on the version of Graphviz."""
    return sorted(re.findall(r'<title>[^<]*|>[^<]*</text>| fill="[^"]*', svg))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for page in PAGES:
            for path, svg in run(page)[1].items():
                path.write_text(svg, "utf-8")
