# SPDX-License-Identifier: GPL-3.0-or-later
"""What the manual points to exists."""

import re

import pytest

from gnss_icd.cli.main import _COMMANDS
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda each: each.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_every_page_and_command_is_listed():
    readme, commands = PAGES[0].read_text(), (ROOT / "docs/command-line.md").read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []
    assert [name for name in _COMMANDS if f"| `{name}` |" not in commands] == []


def test_the_conformance_page_names_real_code_and_real_tests():
    rows = re.findall(
        r"^\| (\d|[A-J]\b|Appendix)[^|]*\|[^|]*\|([^|]*)\|([^|]*)\|$",
        (ROOT / "docs/conformance.md").read_text(),
        re.M,
    )
    sources = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    tests = set(re.findall(r"^def test_(\w+)", sources, re.M))
    assert len(rows) > 100
    for _, code, covering in rows:
        files, names = (re.findall(r"`([^`]+)`", each) for each in (code, covering))
        assert files and names, code
        for name in files:
            assert (ROOT / name).is_file() or (ROOT / "python/gnss_icd" / name).is_file(), name
        assert set(names) <= tests
