"""anywidget takes one script, so a module is joined with those that it imports.

The book's player imports some of these files too, so those must need no kernel.
"""

import re
from collections.abc import Callable
from importlib.resources import files

IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.M)
EXPORT = re.compile(r"^export (?!default)", re.M)


def read(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def bundle(name: str, read: Callable[[str], str] = read) -> str:
    """Join a script with its imports. They share one scope, so top-level names must differ."""
    names = [name]
    for each in names:  # a file joins the list at most once
        names += [other for other in IMPORT.findall(read(each)) if other not in names]
    return "\n".join(EXPORT.sub("", IMPORT.sub("", read(each))) for each in reversed(names))
