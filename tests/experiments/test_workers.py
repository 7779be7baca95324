"""Real processes, on loopback."""

import os
import signal
import subprocess
from multiprocessing import active_children

import pytest

from acb_core import InputError, Problem, sweep
from acb_core.experiments import sweep_file, workers
from acb_core.experiments.sweep_store import Store
from scripts.harness import free_port, wait_for_port

SMALL = Problem(12, 3, 4)
GRID = {"vary": {"dim": [2, 2000], "algorithm": ["acb", "certify"]}, "trials": 6, "seed": 5}
LONG = {"vary": {"dim": [2, 3, 4, 5, 6, 7, 8, 9]}, "trials": 3000}


def saved_rows(path):
    return sweep_file.parse(path.read_bytes(), path.name)


@pytest.fixture
def cluster(spawn, tmp_path):
    port = free_port()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address = f"tcp://127.0.0.1:{port}"
    scheduler = spawn("dask", "scheduler", "--port", port, *local, cwd=tmp_path)
    worker = spawn("dask", "worker", address, "--no-nanny", "--nthreads", 1, *local, cwd=tmp_path)
    wait_for_port(port)
    return {"address": address, "scheduler": scheduler, "worker": worker}


@pytest.fixture(scope="module")
def undisturbed():
    return sweep(SMALL, **LONG)


@pytest.fixture
def after_a_point(monkeypatch):
    def arrange(act):
        add = Store.add
        monkeypatch.setattr(Store, "add", lambda store, row: (add(store, row), act()))

    return arrange


def test_a_users_function_runs_on_dask_and_its_own_error_comes_back(cluster):
    def halves(pull, task, rng):
        if task.dim == 9:
            raise TimeoutError("mine")
        return pull(range(task.n_arms), 9)[:, 0] > 0.3

    there = {"trials": 4, "scheduler": cluster["address"]}
    here = sweep(SMALL, halves, vary={"dim": [3]}, trials=4)
    assert sweep(SMALL, halves, vary={"dim": [3]}, **there).equals(here)
    with pytest.raises(TimeoutError, match="mine"):
        sweep(SMALL, halves, vary={"dim": [9]}, **there)


def test_a_file_that_imports_its_neighbour_runs_on_dask(cluster, acb, tmp_path):
    (folder := tmp_path / "elsewhere").mkdir()
    (folder / "next_door.py").write_text("def side(means):\n    return means[:, 0] > 0.3\n")
    (folder / "mine.py").write_text(
        "import next_door\ndef f(pull, task, rng):\n"
        "    return next_door.side(pull(range(task.n_arms), 9))\n"
    )
    line = f"sweep --vary dim=3 --trials 2 --algorithm {folder}/mine.py:f"
    assert acb(line, "--scheduler", cluster["address"]) == acb(line)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_their_command(ending, spawn, tmp_path):
    (tmp_path / "slow.py").write_text(
        "import os, time\ndef f(pull, task, rng):\n"
        "    print(os.getpid(), flush=True)\n    time.sleep(200)\n"
    )
    line = f"acb_core sweep --vary dim=3 --jobs 2 --algorithm {tmp_path}/slow.py:f"
    command = spawn(*line.split(), stdout=subprocess.PIPE)
    assert int(command.stdout.readline()) != command.pid
    command.send_signal(ending)
    command.communicate(timeout=60)  # the pipe stays open for as long as any worker lives


def test_two_jobs_give_the_results_of_one():
    assert sweep(SMALL, **GRID, jobs=2).equals(sweep(SMALL, **GRID))


@pytest.mark.parametrize(
    ("victim", "cause"), [("worker", "The last Dask worker is gone"), ("scheduler", "was lost")]
)
def test_a_cluster_that_dies_leaves_one_sentence_and_points_that_resume(
    victim, cause, cluster, undisturbed, after_a_point, monkeypatch, tmp_path, capfd
):
    monkeypatch.setattr(workers, "LOST_WORKER_SECONDS", 2)
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 4)
    out = tmp_path / "sweep.csv"
    after_a_point(cluster[victim].kill)
    with pytest.raises(InputError, match=cause) as raised:
        sweep(SMALL, **LONG, scheduler=cluster["address"], out=out)
    saved = len(saved_rows(out))
    assert f"{saved} of 8 points saved in “sweep.csv”: run the same sweep" in str(raised.value)
    assert "Traceback" not in capfd.readouterr().err
    assert sweep(SMALL, **LONG, out=out).equals(undisturbed), "Dask changes no result"


def test_a_killed_local_worker_leaves_one_sentence(after_a_point):
    def kill():
        for process in list(active_children())[:1]:
            os.kill(process.pid, signal.SIGKILL)

    after_a_point(kill)
    with pytest.raises(InputError, match=r"was killed.*nothing was saved.*--out"):
        sweep(SMALL, vary=LONG["vary"], trials=30_000, jobs=2)


def test_a_missing_scheduler_is_one_sentence(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.5)
    with pytest.raises(InputError, match="No Dask scheduler"):
        sweep(SMALL, **GRID, scheduler=f"tcp://127.0.0.1:{free_port()}")
