"""Collect Sage doctests, and insist on the peers that the tests compare us with."""

from __future__ import annotations

import ast
import doctest
import io
import re
import sys
import traceback
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parent
PEERS = ("latte", "normaliz", "barvinok")
PEER_TAG = re.compile(r"#\s*(?:optional|needs)\b.*(?:latte|normaliz|barvinok|islpy)")
CODE_FENCE = re.compile(r"^[ \t]*```.*$", re.MULTILINE)
# The first few define stand-ins such as Integer = int, which the later ones replace.
MODULAR_DISTRIBUTIONS = ("repl", "graphs", "pari", "plot", "flint", "polyhedra")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pytest_addoption(parser):
    parser.addoption(
        "--without-peers",
        action="store_true",
        help="leave out the tests and examples that need LattE, Normaliz or barvinok",
    )


def pytest_configure(config):
    # xdist imports the class of a worker's warning in a thread, where Sage could not start this.
    import cysignals  # noqa: F401


def peers_of(item):
    return [peer for peer in PEERS if item.get_closest_marker(peer)]


def pytest_collection_modifyitems(config, items):
    if config.getoption("without_peers"):
        config.hook.pytest_deselected(items=[item for item in items if peers_of(item)])
        items[:] = [item for item in items if not peers_of(item)]


def is_installed(peer):
    if peer == "latte":
        from sage.features.latte import Latte

        return bool(Latte().is_present())
    return find_spec({"normaliz": "PyNormaliz", "barvinok": "islpy"}[peer]) is not None


def pytest_runtest_setup(item):
    for peer in peers_of(item):
        if not is_installed(peer):
            pytest.fail(
                f"{peer} is missing: pip install '.[{peer}]', or pass --without-peers",
                pytrace=False,
            )


def pytest_collect_file(file_path, parent):
    is_source = file_path.suffix == ".py" and file_path.is_relative_to(ROOT / "sage_birkhoff")
    is_page = file_path.suffix == ".md"
    return ExamplesFile.from_parent(parent, path=file_path) if is_source or is_page else None


def docstrings(node, name):
    """Yield the name, first line and text of every docstring in a syntax tree."""
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        name = f"{name}.{node.name}" if hasattr(node, "name") else name
        if text := ast.get_docstring(node, clean=False):
            yield name, node.body[0].lineno, text
    for child in ast.iter_child_nodes(node):
        yield from docstrings(child, name)


class ExamplesFile(pytest.File):
    """A page is one Sage session, and so is each docstring of a module."""

    def collect(self):
        content = self.path.read_text(encoding="utf-8")
        if self.path.suffix == ".md":
            texts = [(self.path.stem, 1, CODE_FENCE.sub("", content))]
        else:
            texts = docstrings(ast.parse(content), self.path.stem)
        for name, line, text in texts:
            if re.search(r"^\s*sage: ", text, re.MULTILINE):
                yield Examples.from_parent(self, name=name, line=line, text=text)


@cache
def sage_globals():
    """Return the names at Sage's prompt, as far as the wheels that we depend on provide them."""
    modules = [f"sage.all__sagemath_{name}" for name in MODULAR_DISTRIBUTIONS]
    names = {}
    for module in modules if find_spec("passagemath_polyhedra") else ["sage.all"]:
        exec(f"from {module} import *", names)
    return {**names, "__name__": "__main__"}


@pytest.fixture
def sage_names():
    return set(sage_globals())


def display_backend():
    """Return Sage's doctest backend, with a notebook's 3D viewer: its own needs Tachyon or Java."""
    from sage.repl.rich_output.backend_doctest import BackendDoctest
    from sage.repl.rich_output.output_graphics3d import OutputSceneThreejs

    class Backend(BackendDoctest):
        def supported_output(self):
            return {*super().supported_output(), OutputSceneThreejs}

        def threejs_offline_scripts(self):
            return ""

        def validate(self, rich_output):
            if not isinstance(rich_output, OutputSceneThreejs):
                super().validate(rich_output)

    return Backend()


@contextmanager
def sage_session():
    """Provide fresh globals, a fixed seed, and Sage's way of showing values."""
    names = dict(sage_globals())
    import sage.doctest
    from sage.misc.randstate import seed
    from sage.repl.rich_output import get_display_manager

    display = get_display_manager()
    with pytest.MonkeyPatch.context() as patch, seed(0):
        patch.setattr(sage.doctest, "DOCTEST_MODE", True)
        patch.setattr(sys, "displayhook", display.displayhook)
        previous = display.switch_backend(display_backend())
        try:
            yield names
        finally:
            display.switch_backend(previous)


def with_box_characters(text):
    """Redraw the rule below a table's header, which older Sage draws in ASCII."""
    rule = re.compile(r"^\+(-[-+]*-)\+$", re.MULTILINE)
    return rule.sub(lambda match: f"├{match[1].replace('-', '─').replace('+', '┼')}┤", text)


def mismatch(example, names):
    """Run one example, and return how it departs from its expected output, if it does."""
    from cysignals.signals import AlarmInterrupt
    from sage.doctest.parsing import SageOutputChecker

    checker = SageOutputChecker()
    output = io.StringIO()
    try:
        with redirect_stdout(output), redirect_stderr(output):
            exec(compile(example.source, "<example>", "single", dont_inherit=True), names)
    except (Exception, AlarmInterrupt) as error:
        got = traceback.format_exc()
        qualified = "".join(traceback.format_exception_only(error))
        spellings = (qualified, qualified.removeprefix(f"{type(error).__module__}."))
        agrees = example.exc_msg is not None and any(
            checker.check_output(example.exc_msg, text, FLAGS) for text in spellings
        )
    else:
        got = with_box_characters(output.getvalue())
        agrees = checker.check_output(example.want, got, FLAGS)
    return None if agrees else checker.output_difference(example, got, FLAGS)


class Examples(pytest.Item):
    """Examples with ``sage:`` prompts. Optional and long ones run too; ``# not tested`` do not."""

    def __init__(self, *, line, text, **keywords):
        super().__init__(**keywords)
        self.line, self.text = line, text

    def runtest(self):
        failures = []
        with sage_session() as names:
            for example in self.examples():
                if difference := mismatch(example, names):
                    place = f"{self.path}:{self.line + example.lineno}"
                    failures.append(f"{place}\n    {example.sage_source}{difference}")
        if failures:
            pytest.fail("\n".join(failures), pytrace=False)

    def examples(self):
        from sage.doctest.parsing import SageDocTestParser

        text = self.text
        if self.config.getoption("without_peers"):
            text = PEER_TAG.sub("# not tested", text)
        return SageDocTestParser(optional_tags=True, long=True).get_examples(text)

    def reportinfo(self):
        return self.path, self.line - 1, f"[examples] {self.name}"
