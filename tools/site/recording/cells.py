"""Which explorer a cell shows, and the HTML that lets the player take the place of its still."""

import ast
import hashlib
import html
from typing import Any

import numpy as np

import npa_classroom as cr
import npa_core as nc
from npa_classroom.explorers.frame import Explorer
from npa_course.save_hook import STILL, without_hint

EXPLORERS = [name for name in cr.__all__ if name == "explore" or name.endswith("Explorer")]
MAKERS = ("nc.parse_system", "nc.SparseTensor", "np.array")  # of a system that is written out
NEEDS_NOTEBOOK = (
    "This is a still, because it computes with what the notebook or you give it. To use it, run "
    "this notebook in JupyterLab: <code>python start.py course</code> opens your own copy."
)
NEEDS_SCRIPT = "This is a still. With JavaScript switched on, it comes to life."


def is_still(output: Any) -> bool:
    return bool(output.get("metadata", {}).get(STILL))


def call_in(cell: Any) -> str | None:
    """The cell's last line, such as `explore('Relay of six')`, if that can be recorded."""
    if not any(map(is_still, cell.get("outputs", []))):
        return None
    try:
        last = ast.parse("".join(cell["source"])).body[-1]
    except (SyntaxError, IndexError):  # it uses IPython's magic
        return None
    if not isinstance(last, ast.Expr) or not isinstance(last.value, ast.Call):
        return None
    name = ast.unparse(last.value.func).removeprefix("cr.")
    if name not in EXPLORERS or not _has_written_arguments(last.value):
        return None
    return ast.unparse(last).removeprefix("cr.")


def _has_written_arguments(call: ast.Call) -> bool:
    """Whether no argument of the call needs a variable or a function of the notebook."""
    return all(map(_is_written_out, [*call.args, *(it.value for it in call.keywords)]))


def _is_written_out(node: ast.expr) -> bool:
    if isinstance(node, ast.Starred):
        return _is_written_out(node.value)
    if isinstance(node, ast.Call):
        return ast.unparse(node.func) in MAKERS and _has_written_arguments(node)
    try:
        ast.literal_eval(node)
    except (ValueError, TypeError):
        return False
    return True


def name_in(call: str) -> str:
    return call.partition("(")[0]


def opened(call: str) -> Explorer:
    """For a call from `call_in`, which holds only literals and `MAKERS`."""
    return eval(f"cr.{call}", {"cr": cr, "nc": nc, "np": np})


def index_name(call: str) -> str:
    """The name of the file that lists the call's recorded states."""
    return f"{name_in(call)}-{hashlib.sha256(call.encode()).hexdigest()[:8]}"


def with_player(still: str, call: str | None) -> str:
    still = without_hint(still)
    if call is None:
        return f'{still}<p class="npa-line">{NEEDS_NOTEBOOK}</p>'
    return (
        f'<div class="npa-recorded" data-call="{html.escape(call)}" '
        f'data-index="{index_name(call)}" data-prevent-swipe>'
        f'<div class="npa-still">{still}</div>'
        f'<noscript><p class="npa-line">{NEEDS_SCRIPT}</p></noscript></div>'
    )
