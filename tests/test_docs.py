"""The docs' examples run. Blocks marked `sh` start servers or install, and are tested elsewhere."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from acb_core.cli import main
from acb_core.measurements.examples import labelled_example, repeats_example
from acb_core.support.locations import APP_ROOT

PAGES = [APP_ROOT / "README.md", *sorted((APP_ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:bash|python)")], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example-classes.csv").write_bytes(labelled_example())
    (tmp_path / "example-repeats.csv").write_bytes(repeats_example())
    for code in blocks(page, "python"):
        if code.startswith("# mine.py"):
            (tmp_path / "mine.py").write_text(code, encoding="utf-8")
    for line in "".join(blocks(page, "bash")).splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0, line
    exec("\n".join(blocks(page, "python")), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_a_new_algorithm_takes_one_file_and_the_registry(tmp_path):
    shutil.copytree(APP_ROOT / "acb_core", tmp_path / "acb_core")
    shutil.copytree(APP_ROOT / "assets", tmp_path / "assets")
    folder = tmp_path / "acb_core/algorithms"
    (folder / "once.py").write_text(blocks(APP_ROOT / "docs/development.md", "python")[0])
    registry = folder / "__init__.py"
    registry.write_text(re.sub(r"\buniform\b", "uniform, once", registry.read_text()))
    script = """
from acb_core import Method, Problem
from acb_core.cli import main
from acb_core.plots.palette import method_colour
from acb_core.player.recording import record
from acb_core.runs.setting import Setting
assert main("sweep --algorithm once --vary gap=1,20 --trials 2".split()) == 0
assert method_colour(Method("once"))
print(record(Setting(Problem(gap=20), Method("once")))[0].steps[-1].text)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert "every arm is in its true group, after 40 pulls" in done.stdout, done.stderr
