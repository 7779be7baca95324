"""Where the app runs. Its files lie beside the package in a checkout, inside it in a wheel."""

import os
import sysconfig
from functools import cache
from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
APP_ROOT = _PACKAGE / "explorer" if (_PACKAGE / "explorer").is_dir() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"

CLASSROOM_VARIABLE = "ACB_CLASSROOM"
"""Set in the environment of a server that many people share."""


def in_classroom() -> bool:
    return bool(os.environ.get(CLASSROOM_VARIABLE))


def version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # a checkout that runs without being installed
        return "not installed"


@cache
def is_users_file(file: Path) -> bool:
    """Whether a file of code is neither Python's own, nor an installed package's, nor ours."""
    libraries = Path(sysconfig.get_path("stdlib")).resolve(), Path(__file__).resolve().parents[1]
    installed = {"site-packages", "dist-packages"}.intersection(file.parts)
    return not installed and not any(map(file.resolve().is_relative_to, libraries))


def is_users_module(module: object) -> bool:
    """A notebook's cells are a module that has no file."""
    members = getattr(module, "__dict__", {})
    if isinstance(file := members.get("__file__"), str):
        return is_users_file(Path(file))
    return members.get("__name__") == "__main__"
