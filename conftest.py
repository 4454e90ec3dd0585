"""Settings for all tests, the notebooks and the doctests among them."""

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config: pytest.Config) -> None:
    """Kernels are other processes, so give them a profile that makes our warnings errors."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    startup = Path(folder.name, "profile_default", "startup")
    startup.mkdir(parents=True)
    strict = 'import warnings; warnings.filterwarnings("error", module="npa_core|__main__")'
    (startup / "strict.py").write_text(strict)
    os.environ["IPYTHONDIR"] = folder.name
