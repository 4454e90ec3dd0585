"""A wheel holds what `npa-course` would hand out from here, and so no uncommitted answers."""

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
        for number, name in enumerate(material.names()):
            content = material.as_published(name)
            if content is None:
                continue
            if earlier := material.before_answers(name, content):
                self.app.display_warning(f"{name}: the answers that are committed are left out.")
            path = Path(self.folder.name, str(number))
            path.write_bytes(earlier or content)
            build_data["force_include"][str(path)] = f"npa_course/{name}"
        for name, _ in work.files_in(material.HOME):
            self.app.display_warning(f"{name}: to have it in the wheel as it is now, commit it.")

    def finalize(self, *_: Any) -> None:
        self.folder.cleanup()
