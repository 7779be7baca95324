"""Where the app runs. Its files lie beside the package in a checkout, inside it in a wheel."""

import os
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
