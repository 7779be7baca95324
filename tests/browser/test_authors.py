"""An author's journeys: their function in the explorer, their bound, and the player in Jupyter."""

import json
import os
import re
import sys

import pytest
from playwright.sync_api import expect

from scripts.harness import explorer, free_port, open_run, wait_for_port

pytestmark = pytest.mark.xdist_group("browser")

SOURCE = """
def mine(pull, task, rng):
    return pull(range(task.n_arms), 500)[:, : task.n_groups].argmax(axis=1)

def broken(pull, task, rng):
    return task.no_such_thing
"""


def test_a_loaded_function_plays_races_and_is_measured(page, tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    loads = ["--with", "mine.py:mine", "--with", "mine.py:broken"]
    command = [sys.executable, "-m", "acb_core", *loads, "--no-browser", "--port"]
    with explorer(cwd=tmp_path, command=command) as server:
        player = open_run(page, f"{server.url}?algorithm=mine&step=9")
        expect(player).to_contain_text("every arm is in its true group, after 20,000 pulls")
        page.get_by_role("button", name="Race", exact=True).click()
        expect(player).to_have_attribute("data-title", re.compile("mine against ACB"))
        step = page.get_by_role("slider", name="Step")
        step.fill(step.get_attribute("max"))
        expect(page.locator("[data-part=standing]")).to_have_text(["every arm is right"] * 2)
        page.goto(f"{server.url}budgets?vary=gap&compare=mine,broken&trials=5")
        expect(page.locator(".acb-chart").first).to_contain_text("mine (no guarantee)")
        expect(page.locator(".acb-chart").first).to_contain_text("ACB with exact sizes")
        expect(page.get_by_text("task.no_such_thing")).to_be_visible()


def test_a_typed_bound_is_typeset_judged_and_kept_in_the_link(page, server):
    page.goto(f"{server}budgets?arms=20&trials=10")
    page.get_by_role("button", name="Your bound…").click()
    field = page.get_by_role("textbox", name="Your bound")
    field.fill("N log N")
    field.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("log needs brackets")
    field.fill("N*log(N/δ)/Δ^2")
    field.press("Enter")
    expect(page).to_have_url(re.compile("bound=N.*%CE%B4"))
    expect(page.locator(".katex .mfrac").first).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("works only on this computer")).to_be_visible()
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(page.get_by_text(re.compile(r"Along d.* drifts like d\^0\.4"))).to_be_visible()
    expect(page.locator(".acb-chart").first).to_contain_text("Conjecture = N · log(N / δ) / Δ²")


def test_the_player_plays_in_a_cell_of_jupyter(context, spawn, tmp_path):
    cell = "import acb_core\nacb_core.play(acb_core.Problem(12, 3), 'acb', 1)"
    notebook = {
        "cells": [
            {
                "cell_type": "code",
                "source": cell,
                "metadata": {},
                "outputs": [],
                "execution_count": None,
            }
        ],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python"}},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    (tmp_path / "try.ipynb").write_text(json.dumps(notebook))
    port = free_port()
    quiet = [
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    own = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    server = spawn(
        *("jupyterlab", "--ip=127.0.0.1", f"--port={port}", "--no-browser", "--allow-root"),
        *("--IdentityProvider.token=test", *quiet),
        cwd=tmp_path,
        env=os.environ | own,
    )
    wait_for_port(port)
    page = context.browser.new_page(viewport={"width": 1366, "height": 1000})
    page.goto(f"http://127.0.0.1:{port}/lab/tree/try.ipynb?token=test")
    expect(page.get_by_text(re.compile(r"\| Idle"))).to_be_visible(timeout=60_000)
    page.locator(".jp-Cell .cm-content").first.press("Shift+Enter")
    player = page.frame_locator(".jp-OutputArea iframe").locator(".acb-player")
    expect(player).to_have_attribute("data-step", "1", timeout=60_000)
    player.get_by_label("Speed").select_option("20")
    expect(player).to_contain_text("Done")
    page.close()
    server.terminate()
    server.wait()
