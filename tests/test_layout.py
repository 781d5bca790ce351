"""The shape of the package: which way imports point, and how wide the listings in the book are."""

import ast
import importlib.util
import inspect
import json
import re
from pathlib import Path

import pytest

from lsip_teach.core import MOVED

ROOT = Path(__file__).parents[1]
FOUNDATIONS = {"model", "search", "lp", "checking"}
MAY_IMPORT = {
    "model": set(),
    "search": {"model"},
    "lp": {"model"},
    "checking": {"model", "search", "lp"},
    "proving": FOUNDATIONS,
    "methods": FOUNDATIONS,
    "catalog": {"model"},
    "audit": {"model"},
    "choosing": {*FOUNDATIONS, "methods"},
    "solving": {*FOUNDATIONS, "proving", "choosing"},
    "approximation": {*FOUNDATIONS, "solving"},
    "recomputed": {*FOUNDATIONS, "methods", "solving", "catalog"},
    "views": {*FOUNDATIONS, "methods"},
    "cli": set(),
    "core": set(),
}


def imports():
    """Yield each import within the package, as the dotted paths of its file and of what it names."""
    for path in (ROOT / "lsip_teach").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = "." * getattr(node, "level", 0) + (getattr(node, "module", None) or "")
                module = start and importlib.util.resolve_name(start, ".".join(parts[:-1])) + "."
                for name in (module + alias.name for alias in node.names):
                    if name.startswith("lsip_teach.") and parts[1] != "__init__":
                        yield parts[1:], tuple(name.split(".")[1:])


def test_imports_point_one_way():
    found = list(imports())
    assert {ours[0] for ours, _ in found} >= set(MAY_IMPORT) - {"core"}
    assert not [(ours, it) for ours, it in found if it[0] not in {ours[0], *MAY_IMPORT[ours[0]]}]


def test_no_method_imports_another():
    between = [(ours[1], it[1]) for ours, it in imports() if ours[0] == it[0] == "methods"]
    assert {it for ours, it in between if it != ours} == {"subproblem", "lp_steps"}


def test_nothing_of_ours_uses_an_old_path():
    old = [entry.partition(":")[0] for entries in MOVED.values() for entry in entries.split()]
    assert [path.name for path in (ROOT / "lsip_teach/core").glob("*.py")] == ["__init__.py"]
    for path in [*ROOT.glob("book/[!.]*.*"), *ROOT.glob("benchmarks/*.py"), *ROOT.glob("docs/*.md")]:
        assert not [name for name in old if f"lsip_teach.{name}" in path.read_text(encoding="utf-8")]


@pytest.mark.parametrize("path", sorted(ROOT.glob("book/[01]*.ipynb")), ids=lambda path: path.stem)
def test_a_printed_method_fits_the_page(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    namespace = {}
    exec("\n".join(re.findall(r"^(?:from|import) lsip_teach.*", code, flags=re.M)), namespace)
    for name in re.findall(r"show_source\(([\w.]+)", code):
        source = re.sub(r'""".*?"""', "", inspect.getsource(eval(name, namespace)), count=1, flags=re.S)
        assert not [line for line in source.splitlines() if len(line) > 88]
