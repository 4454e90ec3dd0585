"""The names of the unknowns, and which of them is the first."""

import re
from typing import NamedTuple

INDEX = r"_?[0-9]+|_\{ *[0-9]+ *\}|\([0-9]+\)|\[[0-9]+\]|[₀-₉]+"
UNKNOWN = re.compile(rf"[A-Za-zα-ορ-ω](?:{INDEX})?")  # any letter but π
DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "_{}()[] ")


class Name(NamedTuple):
    letter: str
    number: float  # −1 for a bare letter


def name_of(token: str) -> Name:
    """An unknown's letter and number. x1, X_1 and x(1) are the same unknown."""
    return Name(token[0].lower(), float(token[1:].translate(DIGITS) or -1))


def in_order(
    seen: dict[str, int], n: int, given: list[str] | None, doubts: list[str]
) -> dict[Name, str]:
    """All n unknowns, each with its spelling. `seen` has the line where each token first stands."""
    spelled = {name_of(token): token for token in reversed(seen)}
    if any("[" in token for token in seen) and not all("[" in token for token in seen):
        raise ValueError("x[1] may be x1 or x2, so use square brackets for all unknowns or none.")
    letters = {name.letter for name in spelled}
    if given is not None:
        if not all(map(UNKNOWN.fullmatch, given)) or len(set(map(name_of, given))) != len(given):
            raise ValueError(
                f"unknowns must be different names such as x or y2, not {given!r:.60}."
            )
        names = {name_of(token): token for token in given}
    elif all(name.number < 0 for name in spelled):
        names = dict(sorted(spelled.items(), key=lambda it: (it[0].letter not in "xyz", it[0])))
        if letters & set("xyz") and letters - set("xyz") and len(names) == n:
            order = " ".join(names.values())
            doubts.append(
                f"The unknowns were put in the order {order}, which is not the alphabet's. "
                f"Pass unknowns={order!r}, or another order."
            )
    elif len(letters) == 1 and all(name.number >= 0 for name in spelled):
        numbers = {name.number for name in spelled}
        model = next(iter(seen))
        first = 0 if 0 in numbers and n not in numbers else 1
        every = [Name(min(letters), k) for k in range(first, first + n)]
        names = {it: spelled.get(it) or re.sub("[0-9₀-₉]+", str(it.number), model) for it in every}
    else:
        raise ValueError(
            f"The unknowns {_some(spelled)} are not of one kind. Use letters such as x, y, z, or "
            "one letter with numbers, and write each power with ^. "
            "In code, unknowns=… can list others."
        )
    if len(names) != n:
        hint = " A coefficient must be a number, not a letter." if len(names) > n else ""
        raise ValueError(
            f"There are {n} equation(s), but {len(names)} unknown(s): {_some(names)}. "
            f"Each unknown needs one equation.{hint}"
        )
    for token, line in seen.items():
        if name_of(token) not in names:
            first_name, last_name = list(names.values())[0], list(names.values())[-1]
            raise ValueError(
                f"Line {line}: {token[:20]} is unknown: with {n} equation(s) "
                f"the unknowns are {first_name} to {last_name}."
            )
    return names


def _some(names: dict[Name, str]) -> str:
    shown = ", ".join(token[:20] for token in list(names.values())[:8])
    return f"{shown}, …" if len(names) > 8 else shown
