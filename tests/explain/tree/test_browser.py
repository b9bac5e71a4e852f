"""The page in headless Chromium. A script, added to a copy of the page, plays the user."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from prolog_ib import Prolog
from prolog_ib.csp import models
from prolog_ib.explain.tree import problem_tree

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

MARKUP = "</script><b>$title&amp;<!--"
SETS = {"u1": [2, 8], "u2": [3, 5], "u3": [4, 5], "u4": [1, 3], "u5": [6, MARKUP], "u6": [1, 3]}

USER = """
const seen = {};
const panel = document.querySelectorAll("section")[1];
const svg = panel.querySelector("svg");
const texts = (selector) => [...panel.querySelectorAll(selector)].map((e) => e.textContent);
const press = (key, times = 1) => {
  while (times--) document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
};
const point = (type, clientX) =>
  svg.dispatchEvent(new PointerEvent(type, { clientX, bubbles: true }));
const look = (name) => {
  const box = panel.querySelector(".scene").getBoundingClientRect();
  const frame = svg.getBoundingClientRect();
  seen[name] = {
    caption: texts(".caption")[0],
    nodes: texts(".node.taken:not(.future) title"),
    blamed: texts(".blamed title"),
    jumps: texts(".jump:not(.future)"),
    strikes: texts(".strike:not(.future)").length,
    left: Math.round(box.left),
    width: Math.round(box.width),
    fits: box.left >= frame.left - 1 && box.right <= frame.right + 1 && box.bottom <= frame.bottom,
  };
};
look("opened");
press("Home"); look("start");
press("ArrowRight", 8); look("dead end");
document.getElementById("forward").click(); look("jump");
press("ArrowLeft"); look("back");
press("End"); look("end");
point("pointerdown", 100); point("pointermove", 140); point("pointerup", 140);
point("pointermove", 500); look("dragged");
press("+"); look("larger");
svg.dispatchEvent(new WheelEvent("wheel", { deltaY: 500 })); look("smaller");
press("0"); look("fitted");
document.querySelector("#policies input").click(); look("alone");
seen.title = document.querySelector("h1").textContent;
seen.injected = document.querySelectorAll("h1 b, svg b, body > b").length;
document.body.textContent = JSON.stringify(seen);
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    problem = models.distinct_representatives(SETS)
    tree = problem_tree(problem, ["chronological", "adaptive"], title=MARKUP)
    return play(tree, USER, tmp_path_factory.mktemp("browser"), "1600,900")


def play(tree, script, folder, window):
    page = folder / "tree.html"
    page.write_text(f"{tree.html}<script>{{{script}}}</script>", encoding="utf-8")
    command = [CHROMIUM, "--headless", "--disable-gpu", "--disable-background-networking"]
    command += ["--no-sandbox"] if os.geteuid() == 0 else []
    command += [f"--user-data-dir={folder / 'profile'}", f"--window-size={window}"]
    command += ["--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))


def test_it_opens_on_the_whole_tree(seen):
    assert seen["opened"]["fits"]
    assert seen["opened"]["jumps"] == ["{2,4}", "{2}"]
    assert seen["opened"]["strikes"] == 2
    assert seen["end"] == seen["opened"]


def test_keys_and_buttons_step_through_the_search(seen):
    assert (seen["start"]["nodes"], seen["start"]["strikes"]) == ([], 0)
    dead_end = seen["dead end"]
    assert dead_end["caption"] == "[6] fail u6: no label left, because of [2] u2 = 3, [4] u4 = 1"
    assert dead_end["nodes"] == ["2", "3", "4", "1", "6"]
    assert (dead_end["blamed"], dead_end["jumps"]) == (["3", "1"], [])
    assert seen["jump"]["jumps"] == ["{2,4}"]
    assert seen["back"] == dead_end


def test_pan_and_zoom(seen):
    opened = seen["opened"]
    assert seen["dragged"]["left"] == opened["left"] + 40
    assert seen["smaller"]["width"] < opened["width"] < seen["larger"]["width"]
    assert seen["fitted"] == opened


def test_hiding_one_policy_gives_the_other_its_room(seen):
    assert seen["alone"]["fits"]
    assert seen["alone"]["width"] > seen["opened"]["width"]


def test_the_default_policy_is_in_sight_where_not_all_can_be(tmp_path):
    tree = Prolog().tree("between(1, 12, X), between(1, 12, Y), X > 11")
    script = """document.body.textContent = JSON.stringify(
        [...document.querySelectorAll("section:not([hidden]) h2")].map((h) => h.textContent))"""
    assert play(tree, script, tmp_path, "1400,850") == ["chronological", "backjump"]


def test_markup_in_a_label_is_only_displayed(seen):
    assert seen["title"] == MARKUP
    assert MARKUP in seen["opened"]["nodes"]
    assert seen["injected"] == 0
