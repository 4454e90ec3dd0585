"""Which notebooks `--only=0-3,8,week3_lake` means."""

import re
from fnmatch import fnmatchcase

ALL = "all"


def chosen(only: str, notebooks: list[str]) -> set[str]:
    found = set()
    for item in only.split(","):
        meant = {name for name in notebooks if _means(item.strip(), name)}
        if not meant:
            raise ValueError(
                f"there is no notebook {item.strip()!r}. --only takes numbers, ranges and names "
                f"of notebooks or their folders, as in --only=0-3,8,week3_lake, or {ALL}."
            )
        found |= meant
    return found


def _means(item: str, name: str) -> bool:
    item, name = item.removeprefix("notebooks/").rstrip("/"), name.removeprefix("notebooks/")
    span = re.fullmatch(r"(\d+)(?: *[-–] *(\d+))?", item)
    number = re.fullmatch(r"(\d+)[^/]*", name)
    if span and number:
        return int(span[1]) <= int(number[1]) <= int(span[2] or span[1])
    forms = [name, name.removesuffix(".ipynb")]
    is_named = any(form == item or fnmatchcase(form, item) for form in forms)
    return is_named or name.startswith(f"{item}/")
