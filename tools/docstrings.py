"""Lint the docstring of every public name with numpydoc. Ruff cannot tell which names those are."""

import dataclasses
import inspect
import sys
from collections.abc import Iterator
from typing import Any

from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

from .public import PACKAGES, public_in

CHECKS = {
    "GL06",  # an unknown section
    "GL07",  # sections out of order
    "GL08",  # no docstring
    "PR01",  # a parameter is missing,
    "PR02",  # unknown,
    "PR03",  # out of order,
    "PR04",  # without a type,
    "PR07",  # or without a description
    "RT01",  # no Returns
    "RT03",  # or nothing in it
    "EX01",  # no example
}


def faults(it: Any) -> Iterator[str]:
    sections = NumpyDocString(inspect.getdoc(it) or "")
    checks = CHECKS
    if dataclasses.is_dataclass(it) or hasattr(it, "_fields"):  # a record is read, not called
        checks = CHECKS - {"PR01"}
        described = [attribute.name for attribute in sections["Attributes"]]
        for field in inspect.signature(it).parameters:
            if field not in described:
                yield f"Attribute {field} is not documented"
    elif inspect.isclass(it) and issubclass(it, Exception):
        checks = CHECKS - {"PR01"}
    for code, message in validate(f"{it.__module__}.{it.__qualname__}")["errors"]:
        if code in checks:
            yield message
    parameters = inspect.signature(it).parameters if inspect.isfunction(it) else {}
    is_method = "max_iter" in parameters and "x0" in parameters
    if is_method and not (sections["Notes"] and sections["References"]):
        yield "A method needs its formula under Notes, and its source under References"


def main() -> int:
    count = 0
    for package in PACKAGES:
        for name, it in public_in(package).items():
            for fault in faults(it):
                print(f"{package}.{name}: {fault}")
                count += 1
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main())
