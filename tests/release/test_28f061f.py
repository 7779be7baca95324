"""Programs, links and files made with release 28f061f keep working. It may gain, never lose."""

import json
import shutil
from pathlib import Path

import pytest

from acb_core import Problem, sweep
from acb_core.experiments import sweep_file
from acb_core.player import saved as films
from acb_core.support.locations import APP_ROOT
from acb_core.ui.choices import PLAYER_KEYS, read_link
from tests.release import surface

DATA = Path(__file__).parents[1] / "data"
RELEASED = json.loads((DATA / "release-28f061f.json").read_text(encoding="utf-8"))
SLOW = "reproduce --quick"  # its keys are checked with the paper's claims, which run it anyway

PAGES = ("run", "learn", "budgets", "regimes", "paper", "your_data")
LINKS = {
    "arms": "4 37 2000",
    "groups": "2 100",
    "dim": "1 1000000",
    "gap": "0.05 0.123 20",
    "delta": "1e-10 0.5",
    "sigma": "1e-30 1e30",
    "balance": "auto 1e-9 0.5",
    "told-gap": "auto 1e-30 1e30",
    "told-groups": "auto 2 100",
    "max-budget": "auto 1 4611686018427387904",
    "seed": "0 9007199254740991",
    "dataset": "auto digits iris wine",
    "layout": "equidistant line grid random",
    "noise": "auto gaussian anisotropic bounded rows",
    "algorithm": "acb acb-star certify boc uniform",
    "sizes": "auto exact appendix proof",
    "threshold": "proven heuristic",
    "clusterer": "kmeans spectral",
    "vary": "dim arms groups gap delta balance",
    "compare": "acb-exact,acb-appendix,acb-proof acb-star-exact,acb-star-proof certify "
    "boc-proven,boc-heuristic uniform-kmeans,uniform-spectral",
    "trials": "5 1000",
    "rows": "groups arms",
    "map": "ratio winner",
    "effort": "quick full",
    "lesson": "auto first-run cheap-rejections rare-group plain-distance dimension promise "
    "wrong-gap unknown-gap certifier",
    "step": "0 1000000",
}


@pytest.fixture
def folder(tmp_path):
    return surface.write_examples(tmp_path)


def assert_takes_every_old_call(old, new):
    """Old arguments keep their names, kinds, defaults and places; new ones are optional."""
    by_place = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(by_place)] == by_place
    assert all(each in new for each in old)
    assert all(default is not None for *_, default in (each for each in new if each not in old))


@pytest.mark.parametrize(("name", "old"), RELEASED["exports"].items(), ids=RELEASED["exports"])
def test_exports_and_their_arguments(name, old):
    new = surface.exports()[name]
    if name in ("InputError", "GuaranteeWarning"):
        assert set(old) <= set(new)
    else:
        assert_takes_every_old_call(old, new)


def test_the_attributes_of_what_is_returned(folder):
    now = surface.classes(folder)
    for kind, members in RELEASED["classes"].items():
        assert set(members) <= set(now[kind]), kind
        for name, old in members.items():
            if old is not None:
                assert_takes_every_old_call(old, now[kind][name])


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    old, new = RELEASED["flags"][command], surface.flags()[command]
    assert all(set(old[flag]["words"]) <= set(new[flag]["words"]) for flag in old)
    assert all(old[flag]["required"] for flag in new if new[flag]["required"])


@pytest.mark.parametrize("line", [line for line in RELEASED["json"] if line != SLOW])
def test_json_keys(line, folder):
    assert set(RELEASED["json"][line]) <= set(surface.json_keys(line, folder))


@pytest.mark.parametrize("key", LINKS)
def test_link_keys(key):
    values, faults = zip(*(read_link({key: text}) for text in LINKS[key].split()), strict=True)
    assert not any(faults)
    assert key in PLAYER_KEYS or len({str(value) for value in values}) == len(values)


def test_the_pages_keep_their_addresses():
    assert all(f'"pages/{page}.py"' in (APP_ROOT / "app.py").read_text() for page in PAGES)


@pytest.mark.parametrize("path", sorted(DATA.glob("run-v1*.json")), ids=lambda path: path.stem)
def test_a_saved_run_opens_whole(path):
    saved = path.read_bytes()
    opened = json.loads(films.dumps(films.loads(saved)))
    assert holds(opened, json.loads(saved) | {"version": 2})


def holds(whole, part):
    """Whether `whole` has all of `part` unchanged, and at most more keys."""
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(holds(*pair) for pair in zip(whole, part, strict=True))
    return whole == part


def test_a_saved_sweep_resumes_with_its_rows_unchanged(tmp_path):
    out = Path(shutil.copy(DATA / "sweep-v1.csv", tmp_path))
    before = out.read_text()
    sweep(Problem(), vary={"dim": [10, 100, 7]}, trials=5, out=out)
    assert out.read_text().startswith(before)
    assert len(sweep_file.read_rows(out)) == 3
