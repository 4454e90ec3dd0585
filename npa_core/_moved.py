"""Released modules that now live in another package keep their old names."""

import sys
from types import ModuleType


def answer_to(old_name: str, package: ModuleType) -> None:
    """Make `old_name`, and each name below it, give the very modules of `package`.

    A pickle names the module of its class. A second copy of a module would have other classes.
    """
    for name, module in list(sys.modules.items()):
        top, dot, rest = name.partition(".")
        if top == package.__name__:
            sys.modules[old_name + dot + rest] = module
