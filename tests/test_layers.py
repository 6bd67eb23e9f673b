"""Imports run one way, in the order that docs/architecture.md gives."""

import re

import pytest

from tests.support.manual import ROOT

TABLE = (ROOT / "docs/architecture.md").read_text().split("## The d")[1]
ROWS = [re.findall(r"`(\w+)`", row) for row in re.findall(r"(?m)^\| (`.*?) \|", TABLE)]
DEPTHS = {name: depth for depth, row in enumerate(ROWS) for name in row}
MODULES = [path for path in (ROOT / "lcdd").rglob("*.py") if not path.name.startswith("__")]


def imports(path):
    return re.findall(r"(?m)^\s*(?:from|import) lcdd\.(\w+)\.?(\w*)", path.read_text())


@pytest.mark.parametrize("name", DEPTHS)
def test_no_module_imports_from_above(name):
    own = [
        path for path in MODULES if path.relative_to(ROOT / "lcdd").parts[0] in (name, f"{name}.py")
    ]
    upward = [
        (path.name, other, module)
        for path in own
        for other, module in imports(path)
        if DEPTHS[other] < DEPTHS[name] and (name, module) != ("config", "settings")
    ]
    assert own
    assert upward == []


def test_every_module_has_a_place():
    assert {
        path.relative_to(ROOT / "lcdd").parts[0].removesuffix(".py") for path in MODULES
    } == set(DEPTHS)


def test_the_drivers_never_import_the_daemon():
    sources = (ROOT / "drivers").rglob("*.py")
    assert [p for p in sources if re.search(r"(?m)^\s*(from|import) lcdd\b", p.read_text())] == []
