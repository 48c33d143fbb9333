import os
from pathlib import Path

import numpy as np
import pygame
import pytest
from PIL import Image

import chaoslib as chaos
from chaoslib.app import catalog
from chaoslib.app.play import memory
from tests.pictures import NAMES, load


@pytest.mark.parametrize("name", NAMES)
def test_every_sketch_has_a_chapter_and_a_thumbnail(name):
    assert int(catalog.find(name).chapter) in catalog.chapters
    assert load(catalog.thumbnails / f"{name}.webp")[..., :3].std() > 5, (
        "python docs/make_pictures.py"
    )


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


def test_what_opens_is_what_the_thumbnail_shows(opened):
    desk = opened(None, "--size", "1152x720")
    desk.type("tree")
    picture = chaos.render(type(sketch := desk.press("enter")), sketch.recipe(), wind=0)
    small = Image.fromarray(picture.pixels).convert("RGB").resize((48, 30), Image.Resampling.BOX)
    with Image.open(catalog.thumbnails / "tree.webp") as thumbnail:
        assert abs(np.subtract(small, thumbnail.reduce(10), dtype=int)).mean() < 4


def test_the_shelf_reopens_saved_pictures(opened, command):
    Path("screenshots").mkdir()
    for age, depth in enumerate((2, 3)):
        command(f"koch --depth {depth} --size 80x50 -o screenshots/{depth}.png")
        os.utime(f"screenshots/{depth}.png", (1000 - age, 1000 - age))
    Path("screenshots/damaged.png").write_bytes(b"\x89PNG")
    desk = opened()
    assert [picture.path.name for picture in desk.gallery.pictures] == ["2.png", "3.png"]
    assert desk.press("up right enter").depth == 3
    desk.press("esc home")
    desk.gallery.scroll(-1000)
    assert desk.click((100, 150)).depth == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"sketch": "koch", "par', "not valid JSON"),
        ('{"format": 2, "sketch": "koch"}', "newer"),
        ('{"sketch": "koch", "params": {"depth": 99}}', "at most 10"),
    ],
)
def test_a_state_file_that_is_of_no_use_is_set_aside(opened, text, cause):
    memory.file_of("koch").write_text(text)
    desk = opened()
    desk.type("koch")
    assert desk.press("enter").preset == "snowflake"
    assert any(cause in message for message in desk.screen.messages)
    assert memory.file_of("koch.aside-1").read_text() == text


def test_only_choices_are_remembered_so_an_edited_rule_still_shows(opened):
    desk = opened(catalog.find("mandelbrot"))
    desk.press("x esc")
    assert memory.recall("mandelbrot").recipe.params == {"bands": 22}


def test_esc_leaves_full_screen_first_and_the_gallery_has_a_key_for_it(opened):
    desk = opened(catalog.find("koch"))
    desk.press("f esc")
    assert (desk.chrome.fullscreen, desk.gallery) == (False, None)
    desk.press("esc f11")
    assert desk.chrome.fullscreen
    desk.press("esc")
    assert (desk.chrome.fullscreen, bool(desk.gallery)) == (False, True)
