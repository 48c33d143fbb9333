import pygame
import pytest

from chaoslib import ChaosError
from chaoslib.app.window.display import check_pygame
from chaoslib.app.window.keyboard import pressed_key
from chaoslib.app.window.loop import Window, window_size
from sketches.boxes import Boxes
from sketches.julia import Julia


@pytest.mark.parametrize(
    ("key", "typed", "held", "name"),
    [
        (pygame.K_EQUALS, "=", 0, "+"),
        (pygame.K_KP_PLUS, "+", 0, "+"),
        (pygame.K_KP_MINUS, "", 0, "-"),
        (pygame.K_1, "+", pygame.KMOD_LSHIFT, "+"),  # Swiss
        (pygame.K_AMPERSAND, "1", pygame.KMOD_LSHIFT, "1"),  # French
        (pygame.K_w, "?", pygame.KMOD_RALT | pygame.KMOD_LCTRL, "?"),  # AltGr
        (0x437, "\N{CYRILLIC SMALL LETTER ZE}", 0, "p"),
        (pygame.K_p, "P", pygame.KMOD_CAPS, "p"),
        (pygame.K_p, "P", pygame.KMOD_RSHIFT, "shift+p"),
        (pygame.K_z, "\x1a", pygame.KMOD_LCTRL, "ctrl+z"),
        (pygame.K_z, "z", pygame.KMOD_LGUI, "ctrl+z"),
        (pygame.K_SPACE, " ", 0, "space"),
        (pygame.K_ESCAPE, "\x1b", 0, "esc"),
    ],
)
def test_keys_on_any_layout(display, key, typed, held, name):
    event = pygame.Event(pygame.KEYDOWN, key=key, unicode=typed, mod=held, scancode=pygame.KSCAN_P)
    assert pressed_key(event) == name


def test_on_a_retina_screen_the_mouse_is_scaled(opened, monkeypatch):
    monkeypatch.setattr(Window, "scale", 2.0)
    window = opened(Boxes, "--size", "400x300")
    assert window.send(pygame.MOUSEMOTION, pos=(50, 20), buttons=(0, 0, 0)).view.pointer == (
        100,
        40,
    )


def test_a_dropped_picture_opens_and_a_bad_one_changes_nothing(opened, command):
    command("koch --depth 2 -o koch.png")
    window = opened(Boxes)
    assert isinstance(window.send(pygame.DROPFILE, file="missing.png"), Boxes)
    window.turn()
    assert "cannot open missing.png" in next(iter(window.screen.messages))
    assert window.send(pygame.DROPFILE, file="koch.png").depth == 2


def test_dragging_in_the_inset_picks_c_and_does_not_zoom(opened):
    window = opened(Julia, "--size", "720x720")
    window.send(pygame.MOUSEBUTTONDOWN, pos=(450, 50), button=1)
    window.send(pygame.MOUSEMOTION, pos=(608, 82), buttons=(1, 0, 0))
    sketch = window.send(pygame.MOUSEBUTTONUP, pos=(608, 82), button=1)
    assert sketch.c == pytest.approx(0.5j)  # the inset spans 408 to 708, and 12 to 252
    assert sketch.view.depth == 0


def test_a_picture_larger_than_the_screen_is_shown_scaled_and_saved_whole(opened, tmp_path):
    window = opened(Boxes, "--size", "3000x1000")
    sketch = window.send(pygame.KEYDOWN, key=pygame.K_p, unicode="p", mod=0, scancode=0)
    window.worker.close()
    assert sketch.view.width < 3000
    assert pygame.image.load(next(tmp_path.glob("screenshots/*"))).size == (3000, 1000)


def test_window_sizes():
    sizes = [
        window_size(size, (2000, 1000)) for size in [(800, 600), (3000, 2000), (32, 32), (9000, 1)]
    ]
    assert sizes == [(800, 600), (1350, 900), (320, 320), (1800, 240)]


def test_two_pygames_over_each_other_get_the_cure(tmp_path):
    (tmp_path / "pygame_ce-2.5.6.dist-info").mkdir()
    check_pygame(tmp_path)
    (tmp_path / "pygame-2.6.1.dist-info").mkdir()
    with pytest.raises(ChaosError, match="pip uninstall"):
        check_pygame(tmp_path)


def test_pasted_rules_open_and_bad_ones_leave_the_picture(opened, monkeypatch, capsys):
    window = opened(Boxes, "--size", "320x240")
    for text in "axiom: F\r\nrules: F \N{RIGHTWARDS ARROW} F+F", "axiom: F[":
        monkeypatch.setattr(pygame.scrap, "get_text", lambda text=text: text)
        sketch = window.send(
            pygame.KEYDOWN, key=pygame.K_v, unicode="", mod=pygame.KMOD_CTRL, scancode=0
        )
        window.send(pygame.KEYUP, scancode=0)
        assert (sketch.sketch_name, sketch.rules) == ("lsystem", "F -> F+F")
    assert "cannot paste that: line 1: the [" in capsys.readouterr().err


def test_a_broken_clipboard_leaves_the_command_in_the_terminal(opened, monkeypatch, capsys):
    def broken(*_):
        raise pygame.error("no clipboard")

    for name in "put_text", "get_text":
        monkeypatch.setattr(pygame.scrap, name, broken)
    opened(Boxes, "--seed", "7").press("ctrl+c ctrl+v")
    said = capsys.readouterr().err
    assert "--seed 7" in said
    assert "cannot read the clipboard: no clipboard" in said


def test_starting_neither_greets_nor_wakes_the_sound_card(python, monkeypatch):
    monkeypatch.delenv("PYGAME_HIDE_SUPPORT_PROMPT")
    code = "import chaoslib.app.window.display as d; d.open_display(); import pygame"
    assert python("-c", f"{code}; print(pygame.mixer.get_init())").stdout == "None\n"
