"""JSON: nested lists, as `A.tolist()` gives, or an object that names several."""

import json
import re
from functools import partial

from npa_core.checks.arrays import real_array

from ..request import Request
from ..stored import Variables
from ..tables.lines import Text

# A title may begin with a bracket too, but it does not go on like this.
SURELY_JSON = re.compile(r"""\s*(\[\s*(\[|[-+.\deE]+\s*,)|\{\s*["'])""")


def variables(text: Text, request: Request) -> Variables | None:
    if not text.start.lstrip().startswith(("[", "{")):
        return None
    try:
        content = json.load(text.open())
    except (ValueError, RecursionError) as error:
        if not SURELY_JSON.match(text.start):
            return None
        advice = "If it is a printed array, save the array itself, as np.savetxt does."
        raise ValueError(f"this is not valid JSON. {error}. {advice}") from None
    named = content if isinstance(content, dict) else {"": content}
    return {name: partial(real_array, it, name or "the JSON list") for name, it in named.items()}
