"""The call that opens an explorer again as it now stands, as text to paste into a cell."""

import html
import sys
from collections.abc import Sequence

import ipywidgets as widgets
import numpy as np

from npa_core import SparseTensor
from npa_core.checks.arrays import Array
from npa_core.equations.spelling import exact_text
from npa_core.iterate import name_of
from npa_core.kernels.inputs import TensorLike, as_data

from ..runs import Method

MOST_ENTRIES = 3000  # of a tensor that is written out; the call is sent again with every move


def code_for(value: Method | str | float | Array | list[Method] | tuple[float, ...]) -> str:
    """Numbers get every digit that they need."""
    if isinstance(value, Method):
        return code_for(value.base or value.name) if value.step is None else _variable_for(value)
    if isinstance(value, str):
        escaped = repr(value)[1:-1]
        return repr(value) if '"' in value else f'"{escaped}"'
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(code_for, value))}]"
    return exact_text(value)


def code_for_tensor(A: TensorLike) -> str | None:
    """In its own kind of storage, which decides how its sums are rounded. None if it is long."""
    data = as_data(A)
    if not isinstance(data, SparseTensor):
        return code_for(data) if data.size <= MOST_ENTRIES else None
    if data.nnz > MOST_ENTRIES:
        return None
    return f"nc.SparseTensor({code_for(data.indices)}, {code_for(data.values)}, dim={data.dim})"


def code_for_methods(methods: Sequence[Method]) -> str:
    """A list, or a dict if one of them has another name than a list would give it."""
    if all(map(has_its_usual_name, methods)):
        return code_for(list(methods))
    return "{" + ", ".join(f"{code_for(it.name)}: {code_for(it)}" for it in methods) + "}"


def has_its_usual_name(method: Method) -> bool:
    return not method.base and (method.step is None or method.name == name_of(method.step))


def _variable_for(method: Method) -> str:
    """A name that means this very function in the notebook. Else a gap, which is no Python."""
    notebook = vars(sys.modules["__main__"])
    known = getattr(method.step, "__globals__", {}) | notebook  # it may only need an import
    names = [name for name, it in known.items() if it is method.step]
    if method.name in names:
        return method.name
    return next((name for name in names if name[0] != "_"), f"<your {name_of(method.step)}>")


def keeper() -> widgets.HTML:
    return widgets.HTML().add_class("npa-keeper")


def keeper_html(advice: str, call: str) -> str:
    code = f'<code class="npa-call" tabindex="0">{html.escape(call)}</code>'
    return f'<div class="tex2jax_ignore mathjax_ignore">{html.escape(advice)} {code}</div>'
