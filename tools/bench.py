"""Run the benchmarks that are named, or all of them. The machine should be quiet."""

import sys

from . import bench_explorers, bench_files, bench_maps, bench_methods, bench_site, bench_solvers

PARTS = {
    "solvers": bench_solvers.main,
    "methods": bench_methods.main,
    "maps": bench_maps.main,
    "explorers": bench_explorers.main,
    "site": bench_site.main,
    "files": bench_files.main,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"Usage: python start.py bench [{' | '.join(PARTS)}]")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
