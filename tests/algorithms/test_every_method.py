"""The contract, on each registered method and on three that are added as the docs describe."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from acb_core.algorithms.method import every_method
from acb_core.support.locations import APP_ROOT
from tests.algorithms.contract import CHECKS

NEW = sorted((Path(__file__).parent / "new_methods").glob("*.py"))


@pytest.mark.parametrize("method", every_method(), ids=lambda method: method.key)
def test_a_registered_method_keeps_the_contract(method):
    for check in CHECKS:
        check(method)


def test_new_methods_keep_it_and_break_no_other(tmp_path):
    for folder in ("acb_core", "assets", "pages"):
        shutil.copytree(APP_ROOT / folder, tmp_path / folder)
    shutil.copy(APP_ROOT / "app.py", tmp_path)
    for file in NEW:
        shutil.copy(file, tmp_path / "acb_core/algorithms")
    names = [file.stem for file in NEW]
    registry = tmp_path / "acb_core/algorithms/__init__.py"
    registry.write_text(
        re.sub(r"\bdiscover\b", ", ".join(["discover", *names]), registry.read_text())
    )
    done = subprocess.run(
        [sys.executable, "-m", "tests.algorithms.contract", "pairwise", *names],
        cwd=tmp_path,  # which comes first on the path, so that the copy is imported
        env=os.environ | {"PYTHONPATH": str(APP_ROOT)},
        capture_output=True,
        text=True,
    )
    checked = ["pairwise", "endless", "tunable-low", "tunable-high", "variant"]
    assert done.stdout.split() == checked, done.stderr
