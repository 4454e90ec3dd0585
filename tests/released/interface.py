"""The public interface as plain data, so that a release's can be stored and compared."""

import importlib
import inspect

PACKAGES = ["npa_core", "npa_core.methods", "npa_core.gallery", "npa_core.classroom"]
PLAIN = "npa_core.plain"  # it has no __all__, and what it defines is public


def parameters(function):
    """[name, kind, default] for each parameter. A required one has the default None."""
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class has no signature
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in listed
    ]


def members(kind):
    """What our own classes give to this class. Data has the signature None."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("npa_")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    found = {name: getattr(kind, name) for name in sorted(names)}
    return {name: parameters(it) if callable(it) else None for name, it in found.items()}


def names_in(module):
    if module.__name__ != PLAIN:
        return module.__all__
    own = [name for name, it in vars(module).items() if getattr(it, "__module__", PLAIN) == PLAIN]
    return [name for name in own if name[0] != "_" and not inspect.ismodule(getattr(module, name))]


def interface():
    described = {}
    for released_name in [*PACKAGES, PLAIN]:
        package = importlib.import_module(released_name)
        for name in names_in(package):
            it, full_name = getattr(package, name), f"{released_name}.{name}"
            described[full_name] = parameters(it) if callable(it) else None
            if inspect.isclass(it):
                described |= {f"{full_name}.{key}": value for key, value in members(it).items()}
    return described
