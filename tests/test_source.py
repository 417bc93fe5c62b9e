"""The rules for the source that no linter knows."""

import ast
import re
import typing

import pytest
from conftest import ROOT

from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.meaning import evaluate
from cluework.encoders.grounding import expansion, notation, walk


def is_condition(node):
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Name) and node.func.id in ("bool", "any", "all", "isinstance")
    return isinstance(node, ast.Compare) or (isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not))


def is_compressed(node):
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub | ast.Mult):
        return is_condition(node.left) or is_condition(node.right)
    if isinstance(node, ast.Subscript):
        return is_condition(node.slice)
    return isinstance(node, ast.IfExp) and any(isinstance(part, ast.IfExp) for part in (node.body, node.orelse))


def compressed_lines(code):
    return [node.lineno for node in ast.walk(ast.parse(code)) if is_compressed(node)]


def test_no_arithmetic_on_conditions_and_no_nested_conditionals():
    assert compressed_lines("'s' * (n > 1)\n1 if a else 2 if b else 3\n'FT'[not a]\nn * 2") == [1, 2, 3]
    paths = sorted((ROOT / "cluework").rglob("*.py"))
    assert [f"{path}:{line}" for path in paths for line in compressed_lines(path.read_text(encoding="utf-8"))] == []


def test_each_folder_has_a_guide_and_the_guides_name_files_that_exist():
    guides = {path: ast.get_docstring(ast.parse(path.read_bytes())) for path in ROOT.glob("cluework/**/__init__.py")}
    assert [path for path, guide in guides.items() if not guide] == []
    guides[ROOT / "docs/architecture.md"] = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    files = [path.as_posix() for folder in ("cluework", "playground", "tests") for path in ROOT.glob(f"{folder}/**/*")]
    named = [(path, name) for path, guide in guides.items() for name in re.findall(r"`([\w/]+\.py)`", guide)]
    assert [(path, name) for path, name in named if not any(file.endswith(f"/{name}") for file in files)] == []


@pytest.mark.parametrize("table", [evaluate._MEANINGS, expansion.RULES])
def test_a_table_of_rules_has_one_for_each_kind_of_node(table):
    assert set(table) == set(typing.get_args(tree.Expression))


WALKS = [walk.parts, walk.unknowns_in, notation.show_ground, lambda node: walk.value_of(node, {})]


@pytest.mark.parametrize("visit", [*WALKS, lambda node: list(syntax.children(node))])
def test_a_walk_fails_on_an_unknown_node(visit):
    with pytest.raises(AssertionError):
        visit(object())
