"""A wheel or an sdist holds what `npa-course` would hand out, and so no uncommitted answers."""

import importlib
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class HandedOut(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        sys.path.insert(0, self.root)
        material = importlib.import_module("npa_course.material")
        work = importlib.import_module("npa_course.work")
        material.git.require(material.HOME)
        place = "npa_course/" if self.target_name == "wheel" else ""
        for number, name in enumerate(material.names()):
            content = material.as_published(name)
            if content is None:
                continue
            if lack := material.lack_in(name, content):
                raise ValueError(lack)
            if earlier := material.before_answers(name, content):
                self.app.display_warning(f"{name}: the answers that are committed are left out.")
            path = Path(self.folder.name, str(number))
            path.write_bytes(earlier or content)
            path.chmod(0o755 if material.is_executable(name) else 0o644)
            build_data["force_include"][str(path)] = place + name
        for name, _ in work.files_in(material.HOME):
            self.app.display_warning(f"{name}: to have it built in as it is now, commit it.")

    def finalize(self, *_: Any) -> None:
        self.folder.cleanup()
