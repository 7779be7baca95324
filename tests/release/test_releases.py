"""Programs, links and files made with each release keep working. It may gain, never lose."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from acb_core import Problem, sweep
from acb_core.experiments import sweep_file
from acb_core.player import film
from acb_core.player import saved as films
from acb_core.support.locations import APP_ROOT
from acb_core.ui.choices import PLAYER_KEYS, read_link
from tests.release import surface

DATA = Path(__file__).parents[1] / "data"
RELEASES = {
    name: json.loads((DATA / f"release-{name}.json").read_text(encoding="utf-8"))
    for name in ("28f061f", "43fe60e", "19c166b")
}
SLOW = "reproduce --quick"  # its keys are checked with the paper's claims, which run it anyway

METHODS = (
    "acb-exact,acb-appendix,acb-proof acb-star-exact,acb-star-proof certify certify-free "
    "boc-proven,boc-heuristic uniform-kmeans,uniform-spectral,uniform-kmeans-50 pairwise discover"
)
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
    "layout": "equidistant line grid random close-pair paired",
    "noise": "auto gaussian anisotropic bounded rows",
    "algorithm": "acb acb-star certify certify-free boc uniform pairwise discover",
    "sizes": "auto exact appendix proof",
    "threshold": "proven heuristic",
    "clusterer": "kmeans spectral kmeans-50",
    "vary": "dim arms groups gap delta balance shrink",
    "compare": METHODS,
    "race": METHODS,
    "also": "dimension_free high_dimensional instance hard_cap predicted_mean lower lower_low "
    "lower_high acb_mean acb_worst acb_star batch",
    "statement": "3.1 B.1 B.2 4.1 C.1 D.1 C.2 C.9 C.10 C.16 figure-1 restarts batch A C.2-mean "
    "4-signs B.11 C.12 E.4 4.1-levels B.1-kl 2.2 B.1-stated C.2-cap exact exact-budget certifier "
    "B.10 B.14 rare-group C.3 D.2",
    "leave-out": "bounds ratio errors acb bounds,acb",
    "bound": "N*log(N/delta)+sqrt(d*K*N) σ^2/Δ^2*N",
    "show": "curves runs formulas",
    "trials": "5 1000 20000",
    "shrink": "1 100",
    "tally": "0 1",
    "question": "cost groups",
    "reveal": "0 1",
    "view": "pca ring",
    "rows": "groups arms",
    "map": "price ratio winner",
    "effort": "quick full",
    "lesson": "auto first-run cheap-rejections rare-group plain-distance dimension promise "
    "wrong-gap unknown-gap certifier why-acb",
    "step": "0 1000000",
}


def saved_rows(path):
    return sweep_file.parse(path.read_bytes(), path.name)


def released(part):
    """Each name of a part of the surface, with what every release that had it recorded."""
    records = {}
    for release in RELEASES.values():
        for name, old in release[part].items():
            records.setdefault(name, []).append(old)
    return records


@pytest.fixture
def folder(tmp_path):
    return surface.write_examples(tmp_path)


def assert_takes_every_old_call(old, new):
    """Old arguments keep their names, kinds, defaults and places; new ones are optional."""
    by_place = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(by_place)] == by_place
    assert all(each in new for each in old)
    assert all(default is not None for *_, default in (each for each in new if each not in old))


@pytest.mark.parametrize("name", released("exports"))
def test_exports_and_their_arguments(name):
    new = surface.exports()[name]
    for old in released("exports")[name]:
        if name in ("InputError", "GuaranteeWarning"):
            assert set(old) <= set(new)
        else:
            assert_takes_every_old_call(old, new)


@pytest.mark.parametrize("release", RELEASES)
def test_the_attributes_of_what_is_returned(release, folder):
    now = surface.classes(folder)
    for kind, members in RELEASES[release]["classes"].items():
        assert set(members) <= set(now[kind]), kind
        for name, old in members.items():
            if old is not None:
                assert_takes_every_old_call(old, now[kind][name])


@pytest.mark.parametrize("command", released("flags"))
def test_flags(command):
    new = surface.flags()[command]
    for old in released("flags")[command]:
        assert all(set(old[flag]["words"]) <= set(new[flag]["words"]) for flag in old)
        assert all(old[flag]["required"] for flag in new if new[flag]["required"])


@pytest.mark.parametrize("line", [line for line in released("json") if line != SLOW])
def test_json_keys(line, folder):
    assert set().union(*released("json")[line]) <= set(surface.json_keys(line, folder))


@pytest.mark.parametrize("key", LINKS)
def test_link_keys(key):
    values, faults = zip(*(read_link({key: text}) for text in LINKS[key].split()), strict=True)
    assert not any(faults)
    assert key in PLAYER_KEYS or len({str(value) for value in values}) == len(values)


def test_the_pages_keep_their_addresses():
    assert all(f'"pages/{page}.py"' in (APP_ROOT / "app.py").read_text() for page in PAGES)


@pytest.mark.parametrize("path", sorted(DATA.glob("r*-v*.json")), ids=lambda path: path.stem)
def test_a_saved_run_opens_whole(path):
    saved = path.read_bytes()
    opened = json.loads(films.dumps(films.loads(saved)))
    assert holds(opened, json.loads(saved) | {"version": film.VERSION})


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
    assert len(saved_rows(out)) == 3


FUNCTION = """
A, B = 1, 28

def mine(pull, task, rng):
    return pull(range(task.n_arms), A + B)[:, 0] > 0
"""


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the digest is of compiled code")
def test_a_saved_sweep_of_a_users_function_resumes_unless_the_function_has_changed(
    tmp_path, acb, refusal
):
    out = Path(shutil.copy(DATA / "sweep-v1-own.csv", tmp_path))
    line = f"sweep --vary dim=2,3,4 --trials 3 --algorithm {tmp_path}/mine.py:mine --out"
    before = out.read_text()
    (tmp_path / "mine.py").write_text(FUNCTION.replace("1, 28", "12, 8"))  # the same old digest
    assert "has changed" in refusal(line, out)
    assert out.read_text() == before
    (tmp_path / "mine.py").write_text(FUNCTION)
    for _ in range(2):
        assert len({point["algorithm"] for point in acb(line, out)["points"]}) == 1
    assert out.read_text().startswith(before)
    assert len(saved_rows(out)) == 3
