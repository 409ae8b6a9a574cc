# SPDX-License-Identifier: GPL-3.0-or-later
"""Each thing is said once, and what follows from it agrees with it."""

import ast
import graphlib
import inspect
import pydoc
import re

import pytest

import gnss_icd
from gnss_icd import records
from gnss_icd.options import options_of
from gnss_icd.reception.acquisition.search_settings import AcquisitionSettings
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.tracking.settings import TrackingSettings
from support import ROOT, command

PACKAGE = ROOT / "python/gnss_icd"
RECEIVERS_OPTIONS = [
    each for own in (TrackingSettings, AcquisitionSettings, PvtSettings) for each in options_of(own)
]


def imports_of(path, modules):
    """Wherever they stand, also in functions and under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            for each in node.names:
                inner = f"{node.module}.{each.name}"
                yield inner if inner in modules else node.module


def test_no_imports_form_a_circle():
    modules = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {name: {*imports_of(path, modules)} & modules.keys() for name, path in modules.items()}
    assert sum(map(len, graph.values())) > 1000
    graphlib.TopologicalSorter(graph).prepare()


def test_only_one_file_reaches_into_gnu_radio():
    private = re.compile(r"\._impl\b|edge_list\(|gc\.(get|collect)|sys\._getframe|gr\.\w+\.\w+ = ")
    users = [each.name for each in PACKAGE.rglob("*.py") if private.search(each.read_text())]
    assert users == ["host.py"]


def test_the_manual_names_each_key_of_each_record_and_no_other():
    page = (ROOT / "docs/records.md").read_text()
    typed = [each for each in vars(records).values() if hasattr(each, "__required_keys__")]
    keys = {key for each in typed for key in each.__annotations__}
    types = {
        name
        for each in typed
        if "type" in each.__annotations__
        for name in records._type_names(each)
    }
    # The kinds of events and the other values stand in backquotes too.
    kinds = re.search(r"\| An event about \|.*?\n\n", page, re.DOTALL)[0]
    values = kinds + "".join(
        re.findall(r"(?:which is|each of|assumptions:|adds counts) [^|.]*", page)
    )
    words = {"doctor", "receive", "decode", "handovers", *quoted(values)}
    assert keys - quoted(page) == set()
    assert quoted(page) - keys - types - words == set()


def quoted(text):
    return set(re.findall(r"`([a-z][a-z0-9_]*)`", text))


@pytest.mark.parametrize("function", [gnss_icd.receiver, gnss_icd.arrays.receive])
def test_help_shows_every_option_with_its_meaning(function):
    shown = pydoc.render_doc(function, renderer=pydoc.plaintext)
    for each in RECEIVERS_OPTIONS:
        assert inspect.signature(function).parameters[each.name].default == each.default
        assert f"{each.name}: {each.help}" in shown


def test_type_checkers_see_every_option():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text())
    (receiver,) = (each for each in stub.body if getattr(each, "name", "") == "receiver")
    arguments = receiver.body[0].args
    assert {each.name for each in RECEIVERS_OPTIONS} < {each.arg for each in arguments.kwonlyargs}
    assert arguments.kwarg is None


def test_every_option_is_a_flag():
    shown = command("receive", "--help", text=True).stdout
    assert [e.name for e in RECEIVERS_OPTIONS if not re.search(rf"--(no-)?{e.flag}\b", shown)] == []


@pytest.mark.parametrize("function", [gnss_icd.receiver, gnss_icd.tracking, gnss_icd.pvt_sink])
def test_a_misspelt_option_is_refused(function):
    with pytest.raises(TypeError, match="no argument 'pll_bandwidth'"):
        function(pll_bandwidth=10)
