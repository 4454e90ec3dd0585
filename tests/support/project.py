"""Where the project is, and its releases and notebooks."""

import json
from pathlib import Path

from tools.course import notebooks_in

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = sorted(path.parent.name for path in ROOT.glob("npa_*/__init__.py"))
RELEASES = (ROOT / "tests/released/order.txt").read_text(encoding="utf-8").split()  # oldest first


def pinned(release, what):
    """The `interface`, the `names` or the notebooks' `cells` that a release offered."""
    return json.loads((ROOT / f"tests/released/{release}/{what}.json").read_bytes())


# The house style binds the notebooks that a release has pinned. A fork may have any others.
ALL_NOTEBOOKS = notebooks_in(ROOT)
NOTEBOOKS = [ROOT / "notebooks" / name for name in pinned(RELEASES[-1], "cells")]
