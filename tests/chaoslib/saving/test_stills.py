from pathlib import Path

import numpy as np
import pytest

from tests.pictures import load


@pytest.mark.parametrize(("suffix", "error"), [(".webp", 0), (".ppm", 0), (".jpg", 3)])
def test_every_pixel_format_holds_the_same_picture(command, suffix, error):
    command(f"boxes --size 150x90 --seed 1 -o x.png -o x{suffix}")
    assert (load("x.png")[..., 3] == 255).all()
    assert abs(load("x.png").astype(int) - load(f"x{suffix}")).mean() <= error


def test_transparent_is_a_color_and_is_white_where_it_cannot_be_kept(command):
    command("koch --size 90x50 --background transparent -o x.png -o x.webp -o x.ppm")
    assert load("x.png")[0, 0, 3] == load("x.webp")[0, 0, 3] == 0
    assert load("x.ppm")[0, 0].tolist() == [255] * 4


def test_widths_scale_with_the_picture(command):
    ink = []
    for size in "640x360", "2560x1440":
        command(f"koch --depth 1 --no-fill --background transparent --size {size} -o x.png")
        ink.append(load("x.png")[..., 3].mean())
    assert ink[0] == pytest.approx(ink[1], rel=0.02)


def test_a_line_sketchs_numbers_are_its_segments(command):
    command("koch --depth 1 -o x.npy")
    top = [0.5, 3**0.5 / 6]
    rows = [[0, 0, 1 / 3, 0], [1 / 3, 0, *top], [*top, 2 / 3, 0], [2 / 3, 0, 1, 0]]
    assert np.load("x.npy") == pytest.approx(np.array(rows))


def test_html_is_a_page_around_the_svg(command):
    command("koch --seed 1 -o x.svg -o x.html")
    page = Path("x.html").read_text()
    assert page.startswith("<!DOCTYPE html>")
    assert Path("x.svg").read_text().split("\n", 1)[1] in page


def test_a_poster_shows_its_progress(command):
    assert "100%" in command("mandelbrot --size 4000x2000 --antialias 1 -o x.ppm").err
