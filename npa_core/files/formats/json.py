"""JSON: nested lists, as `A.tolist()` gives, or an object that names several."""

import json
from functools import partial

from ...checks.arrays import real_array
from ..request import Request
from ..stored import Variables
from ..tables.lines import Text


def variables(text: Text, request: Request) -> Variables | None:
    if not text.start.lstrip().startswith(("[", "{")):
        return None
    try:
        content = json.load(text.open())
    except (ValueError, RecursionError):  # a title may begin with a bracket too
        return None
    named = content if isinstance(content, dict) else {"": content}
    return {name: partial(real_array, it, name or "the JSON list") for name, it in named.items()}
