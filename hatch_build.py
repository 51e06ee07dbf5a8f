"""Builds a wheel that installs one name, with everything else placed under it."""

import runpy
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NestingHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root, self._scratch = Path(self.root), tempfile.TemporaryDirectory()
        nesting = runpy.run_path(str(root / "amazon_planner" / "_nesting.py"))
        package = Path(self._scratch.name) / nesting["PACKAGE"]
        skipped = shutil.ignore_patterns("__pycache__", ".*")
        # Copied without their permissions, or a read-only checkout could not be rewritten.
        options: dict[str, Any] = {"ignore": skipped, "copy_function": shutil.copyfile}
        shutil.copytree(root / package.name, package, **options)
        package.chmod(0o755)
        for folder in (*nesting["FLOORS"], "data", "stan"):
            shutil.copytree(root / folder, package / folder, **options)
        shutil.copyfile(root / "app.py", package / "app.py")
        for path in [*package.rglob("*.py"), *package.rglob("*.pyi")]:
            path.write_bytes(nesting["nested"](path.read_text("utf-8")).encode())
        build_data["force_include"][str(package)] = package.name

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self._scratch.cleanup()
