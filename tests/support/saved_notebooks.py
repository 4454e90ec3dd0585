"""The saved notebooks, and the names that their code binds and reads."""

import ast

import nbformat
import pytest

from tests.support.project import NOTEBOOKS

BOOKS = {path.stem: nbformat.read(path, as_version=4) for path in NOTEBOOKS}
EACH = pytest.mark.parametrize("name", BOOKS)


def sources(name, kind):
    return [cell.source for cell in BOOKS[name].cells if cell.cell_type == kind]


def names_in(node, deferred=False):
    """(name, whether it is bound here, whether it is read only when a function is called)."""
    if isinstance(node, ast.Name):
        yield node.id, isinstance(node.ctx, ast.Store), deferred
    elif isinstance(
        node,
        ast.FunctionDef | ast.Lambda | ast.ListComp | ast.DictComp | ast.SetComp | ast.GeneratorExp,
    ):
        later = deferred or isinstance(node, ast.FunctionDef | ast.Lambda)
        inner = [it for child in ast.iter_child_nodes(node) for it in names_in(child, later)]
        own = {name for name, bound, _ in inner if bound}
        own |= {it.arg for it in ast.walk(node) if isinstance(it, ast.arg)}
        yield from (it for it in inner if it[0] not in own)
        yield from [(node.name, True, deferred)] if isinstance(node, ast.FunctionDef) else []
    else:
        for child in ast.iter_child_nodes(node):
            yield from names_in(child, deferred)
