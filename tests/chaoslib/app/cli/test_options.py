from pathlib import Path

import pytest
from PIL import Image

from tests.pictures import NAMES, load

LONG = "-0.74364388703715870475219150611477400000000000000000001"


def test_negative_values_after_a_space(recipe_of):
    recipe = recipe_of("julia --center -1e-5 -.5 --c -0.75+0.11i --keys -")
    assert [*map(float, recipe["view"]["center"])] == [-1e-5, -0.5]
    assert recipe["params"]["c"] == "-0.75+0.11i"


def test_a_center_keeps_every_digit(recipe_of, command):
    command(f"mandelbrot --center {LONG} 0 --size 8x8 -o x.png")
    assert recipe_of("x.png")["view"]["center"] == [LONG, "0"]


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("--colored", True),
        ("--colored no", False),
        ("--colored=on", True),
        ("--preset colored --no-colored", False),
    ],
)
def test_switches(recipe_of, words, value):
    assert recipe_of(f"fern {words} --point_size 1 --steps 1")["params"]["colored"] is value


def test_precedence_is_defaults_preset_file_options_keys(recipe_of):
    Path("k.json").write_text('{"sketch": "koch", "params": {"angle": 10, "depth": 1}}')
    params = recipe_of("koch --keys up --depth 2 k.json --preset cesaro")["params"]
    assert (params["fill"], params["sides"], params["angle"], params["depth"]) == (True, 4, 10, 3)


def test_steps_and_keys(recipe_of, command):
    assert recipe_of("fern --size 10x10")["steps"] == 3200
    assert recipe_of("fern --keys", "space space")["steps"] == 2
    assert recipe_of("fern --steps 10 --keys space")["steps"] == 11
    command("fern --steps 50 --size 20x20 -o x.png")
    assert [recipe_of(f"x.png {more}")["steps"] for more in ("", "--keys space", "--steps 7")] == [
        50,
        51,
        7,
    ]


def test_a_seed_is_drawn_and_then_settles_everything(recipe_of):
    assert len({recipe_of("boxes")["seed"] for _ in range(4)}) > 1
    first, second = (recipe_of("julia --seed 5 --keys", "r c") for _ in range(2))
    assert first == second
    assert first["seed"] != 5


def test_lists_and_help(command):
    assert [line.split()[0] for line in command("--list").out.splitlines()] == NAMES
    assert command("koch --list").out.split()[:2] == ["curve", "snowflake"]
    assert "Times each line is replaced (0 to 10; default 4)" in " ".join(
        command("koch -h").out.split()
    )
    assert "NAME" in command("--help").out
    assert "--json needs a sketch" in command("--json", code=2).err


def test_with_no_display_it_saves_a_still_and_says_so(python):
    done = python("-m", "sketches.koch", "--size", "90x50")
    (path,) = Path("screenshots").iterdir()
    assert (done.stdout, done.stderr) == ("", f"No display, so saved {path}\n")
    assert load(path).shape == (50, 90, 4)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("kock", "did you mean koch?"),
        ("koch --detph 3", "did you mean --depth?"),
        ("koch --depth", "--depth takes a value"),
        ("koch --depth 60", "depth must be at most 10, not 60"),
        ("koch --depth 2.5", "whole number"),
        ("koch --angle nan", "angle must be a finite number"),
        ("koch --preset snoflake", "did you mean snowflake?"),
        ("koch --background blurple", "unknown color 'blurple'"),
        ("koch --palette red,blurple", "unknown color 'blurple'"),
        ("koch --size 0x10", "size must be two positive"),
        ("koch --size -5x10", "size must be two positive"),
        (
            "koch --size 40000x40000",
            "1,600,000,000 pixels (size 40000x40000) is over the limit of 1,000,000,000",
        ),
        ("koch --seed -1", "seed must be at least 0"),
        ("koch --keys spcae", "did you mean space?"),
        ("koch --center 1", "--center takes 2 values"),
        ("koch --radius 0", "radius must be above 0"),
        ("koch --bounds 1 0 0 1", "each minimum below its maximum"),
        ("koch --bounds 0 1 0 1 --radius 1", "not both"),
        ("koch -o x.bmp", "the extension must be one of .png"),
        ("koch -o x.pgm", "the extension must be one of .png"),
        ("koch -o nowhere/x.png", "there is no folder nowhere"),
        ("koch --size 20000x10 -o x.webp", "limit of 16,383"),
        ("koch a.png b.png", "one file at a time"),
        ("missing.png", "cannot open missing.png: No such file"),
        ("fern --steps 1e15", "steps must be at most 4,000,000,000"),
        ("julia --c 1+", "complex number like"),
        ("mandelbrot --coloring electirc", "did you mean electric?"),
        ("mandelbrot --iterations 1e9", "at most 100,000,000"),
        ("koch --radius 1e-20", "float64"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(command, words, cause):
    printed = command(f"{words} -o good.png", code=2)
    assert cause in printed.err
    assert (printed.out, printed.err.count("\n"), list(Path().iterdir())) == ("", 1, [])


@pytest.mark.parametrize(
    "words",
    [
        ["-0.7453,0.1127"],
        ["-0.7453, 0.1127"],
        ["-0.7453,", "0.1127"],
        ["-0.7453", ",", "0.1127"],
        ["-0.7453+0.1127i"],
        ["-0.7453", "+", "0.1127i"],
        ["-0.7453", "+0.1127i"],
        ["-0.7453", "0.1127"],
        ["-0,7453", "0,1127"],
        ["-7453/10^4", "0.1127"],
    ],
    ids=" ".join,
)
def test_a_point_however_the_shell_cuts_it(recipe_of, words):
    Path("1.json").write_text('{"sketch": "julia"}')
    recipe = recipe_of("julia --center", *words, "--c", *words, "1.json")
    assert recipe["view"]["center"] == ["-0.7453", "0.1127"]
    assert recipe["params"]["c"] == "-0.7453+0.1127i"
    assert recipe_of("--center", *words, "1.json")["view"]["center"] == recipe["view"]["center"]


def test_a_fraction_has_the_digits_that_the_zoom_needs(recipe_of):
    view = recipe_of("mandelbrot --center -1/3 0 --radius 1e-200")["view"]
    assert view["center"][0].startswith("-0." + "3" * 220)


def test_arithmetic_in_options_recipes_and_arguments(recipe_of):
    assert recipe_of("lorenz --steps 2^3 --beta 8/3")["params"]["beta"] == 8 / 3
    Path("x.json").write_text('{"sketch": "lorenz", "steps": "2^3", "params": {"beta": "8/3"}}')
    assert (recipe_of("x.json")["params"]["beta"], recipe_of("x.json")["steps"]) == (8 / 3, 8)
    assert recipe_of("julia --size 40x40 --bounds 0,1/2,0,1/2")["view"]["radius"] == "0.25"


def test_a_size_in_real_units(command):
    command("koch --size A4 --dpi 25.4 -o a.png -o a.svg")
    with Image.open("a.png") as picture:
        assert (picture.size, picture.info["dpi"]) == ((210, 297), pytest.approx((25.4, 25.4)))
    command("koch --size 2x1in -o b.png -o b.svg")
    with Image.open("b.png") as picture:
        assert (picture.size, round(picture.info["dpi"][0])) == ((600, 300), 300)
    assert 'width="210mm" height="297mm"' in Path("a.svg").read_text()
    assert 'width="2in" height="1in"' in Path("b.svg").read_text()
