"""From a number or a name to the same dice on every machine."""

import numbers
import random
import secrets
import unicodedata
from typing import Any

from npa_core.gallery.whole import Dice


def as_seed(seed: object) -> int | float | str:
    """The seed in one of Python's own types. None gives a new one."""
    if seed is None:
        return secrets.randbelow(10**8)
    if isinstance(seed, str):
        return unicodedata.normalize("NFC", str(seed))  # é can be typed as one character or two
    if isinstance(seed, bool) or not isinstance(seed, numbers.Real):
        raise ValueError(f"The seed must be a number or text, but it is {seed!r:.60}.")
    number: Any = seed
    if not abs(number) < float("inf"):  # NaN is how a table marks a missing name
        raise ValueError(f"The seed must be finite, but it is {seed}.")
    return float(number) if number % 1 else int(number)


def dice_for(kind: str, seed: int | float | str) -> Dice:
    # Python promises this one stream for all its versions. NumPy's generators promise none.
    return Dice(random.Random(f"{kind}:{seed}").random)
