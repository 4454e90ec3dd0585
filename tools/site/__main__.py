"""Build the book and the slide decks."""

import argparse
import sys
from pathlib import Path

from . import build
from .book import ROOT

parser = argparse.ArgumentParser("python start.py site", description=__doc__)
parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "site")
parser.add_argument(
    "--repository", metavar="ADDRESS", help="your public fork, for Binder and Colab buttons"
)
parser.add_argument("--branch", default="main", help="the branch that the buttons open")
parser.add_argument(
    "--solutions",
    action=argparse.BooleanOptionalAction,
    default=True,
    help="whether the exercises come with their solutions",
)
wanted = parser.parse_args()
try:
    build(wanted.folder, wanted.repository, wanted.branch, solutions=wanted.solutions)
except ValueError as error:
    sys.exit(str(error))
print(f"Open {wanted.folder.resolve() / 'index.html'}")
