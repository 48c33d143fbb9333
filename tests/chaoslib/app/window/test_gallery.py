from pathlib import Path

import pygame
import pytest

from chaoslib.app import catalog
from tests.pictures import NAMES, load


@pytest.mark.parametrize("name", NAMES)
def test_every_sketch_has_a_chapter_and_a_thumbnail(name):
    assert int(catalog.find(name).chapter) in catalog.chapters
    assert load(catalog.thumbnails / f"{name}.webp")[..., :3].std() > 5, "python -m tools.pictures"


def test_search_open_and_come_back(opened):
    desk = opened()
    desk.type("snowflake")
    assert [kind.sketch_name for kind in desk.gallery.found] == ["koch", "lsystem", "cellular2d"]
    assert desk.press("enter up").depth == 5
    desk.press("esc")
    assert desk.gallery.found[desk.gallery.selected].sketch_name == "koch"
    assert desk.press("enter").depth == 5
    assert desk.press("esc left enter").sketch_name == "sierpinski"
    assert desk.press("ctrl+z").depth == 5


def test_a_search_that_finds_nothing_opens_nothing_and_q_in_it_does_not_quit(opened):
    desk = opened()
    desk.type("zq")
    desk.press("enter down")
    assert (desk.gallery.found, desk.chrome.closing) == ([], False)
    desk.press("esc esc")
    assert len(desk.gallery.found) == len(NAMES)


def test_a_click_opens_what_has_scrolled_under_it(opened):
    desk = opened(None, "--size", "330x400")
    desk.send(pygame.MOUSEWHEEL, precise_y=-3)
    assert desk.click((150, 200)).sketch_name == "sierpinski"


def test_a_bad_drop_leaves_the_gallery_open(opened):
    desk = opened()
    desk.send(pygame.DROPFILE, file="missing.png")
    desk.settle()
    assert desk.gallery
    assert "cannot open missing.png" in next(iter(desk.screen.messages))


def test_with_no_display_it_saves_a_contact_sheet(python):
    said = python("-m", "sketches").stderr
    (sheet,) = Path("screenshots").iterdir()
    assert said == f"No display, so saved a contact sheet as {sheet}\n"
    assert load(sheet).shape[1] == 1680
