"""The panel: every parameter of the sketch, for the mouse or for the keyboard alone."""

import time
import warnings
from typing import Any

import pygame
import pygame_gui
from pygame_gui.elements import UIScrollingContainer

from chaoslib.app.play.history import Moment
from chaoslib.app.window import controls, hud
from chaoslib.app.window.theme import PAPER, theme
from chaoslib.errors import ChaosError
from chaoslib.params import Param
from chaoslib.recipe import LARGEST_SEED

MARGIN, FOOT, BAR = 8, 78, 20  # in points; pygame_gui fixes the scroll bar's width in pixels
HINT = "arrows: choose and change     enter: type     tab: close"


class Panel:
    """It lies along the window's left side. It is made anew for another sketch or height."""

    def __init__(self, moment: Moment, height: int, scale: float, set: controls.Setter) -> None:
        self._made_for = _outline(moment, height)
        self.scale = scale
        self.box = pygame.Rect(0, 0, (controls.WIDTH + MARGIN) * scale + BAR, height)
        self.selected = 0
        self.complaint = ""
        self._drawn = time.monotonic()
        self._shown: dict[str, Any] = {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about fonts that were not loaded in advance
            self._manager = pygame_gui.UIManager(self.box.size, theme(scale), False)
        self._manager.mouse_pos_scale_factor = [scale, scale]
        top = MARGIN * scale
        self._room = pygame.Rect(top, top, self.box.width - top, height - top - FOOT * scale)
        self._list = UIScrollingContainer(
            self._room, self._manager, allow_scroll_x=False, should_grow_automatically=False
        )

        self.rows: list[controls.Control] = []
        for param in _listed(moment):
            kind = controls.Control if param.name == "seed" else controls.KINDS[param.kind]
            below = self.rows[-1].box.bottom if self.rows else 0
            self.rows.append(
                kind(param, below, scale, set, manager=self._manager, container=self._list)
            )
        self._length = max(self.rows[-1].box.bottom, self._room.height)
        self._list.set_scrollable_area_dimensions((self._room.width - BAR, self._length))
        self.follow(moment)

    def suits(self, moment: Moment, height: int) -> bool:
        return self._made_for == _outline(moment, height)

    @property
    def typing(self) -> controls.Control | None:
        """The row whose field has the keyboard."""
        return next((row for row in self.rows if row.field and row.field.is_focused), None)

    def follow(self, moment: Moment) -> None:
        """Show the sketch's values."""
        recipe = moment.recipe
        values = {**recipe.params, "seed": recipe.seed, "preset": recipe.preset or "-"}
        for row in self.rows:
            name = row.param.name
            if values[name] != self._shown.get(name) or values[name] != row.value:
                is_refused = values[name] == self._shown.get(name)
                if is_refused and row.param.kind == "text" and row is self.rows[self.selected]:
                    continue  # what was typed stays, to be mended
                row.show(values[name])
        self._shown = values

    def press(self, key: str, event: pygame.Event) -> bool:
        """Hear a key, and say whether it was the panel's. While typing, every key is."""
        row = self.rows[self.selected]
        typing = self.typing
        if typing and key in ("enter", "tab", "up", "down", "esc"):
            if self._stop_typing(typing, keep=key != "esc") and key in ("tab", "up", "down"):
                self._select(self.selected + (-1 if key == "up" else 1))
        elif typing:
            self._manager.process_events(event)
        elif key in ("up", "down"):
            self._select(self.selected + (-1 if key == "up" else 1))
        elif key in ("left", "right") or (key == "enter" and not row.field):
            row.nudge(-1 if key == "left" else 1)
        elif key == "enter" and row.field and row.field.is_enabled:
            self._manager.set_focus_set(row.field)
            row.field.edit_position = len(row.field.get_text())
            row.field.select_range = [0, 0 if row.param.kind == "text" else row.field.edit_position]
        else:
            return False
        return True

    def handle(self, event: pygame.Event) -> None:
        """Hear any event but a key going down."""
        at = pygame.Vector2(getattr(event, "pos", (-1, -1))) * self.scale
        typing = self.typing
        is_click = event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT
        is_covered = any(getattr(row, "is_open", False) for row in self.rows)
        if is_click and typing and not (typing.field and typing.field.rect.collidepoint(at)):
            self._stop_typing(typing, keep=True)
        self._manager.process_events(event)
        is_on_a_row = is_click and self._room.collidepoint(at) and not is_covered
        at = at - self._corner() if is_on_a_row else pygame.Vector2(-1, -1)
        for number, row in enumerate(self.rows):
            if row.box.collidepoint(at):
                self.selected = number
            row.handle(event, at)

    def update(self) -> None:
        """Let the controls follow the mouse."""
        last = self._drawn
        self._drawn = time.monotonic()
        self._manager.update(self._drawn - last)

    def draw(self, surface: pygame.Surface) -> None:
        surface.fill(PAPER, self.box)
        surface.set_clip(self._room)
        chosen = self.rows[self.selected]
        for row in self.rows:
            row.draw(surface, self._corner(), hud.ACCENT if row is chosen else hud.DIM)
        surface.fill(hud.ACCENT, chosen.place(0, 2, inset=6).move(self._corner()).clip(self._room))
        surface.set_clip(None)
        self._manager.draw_ui(surface)

        left = round(2 * MARGIN * self.scale)
        size = round(12 * self.scale)
        about = self.complaint or chosen.param.help
        words = hud.text(
            about, size, hud.ALARM if self.complaint else hud.BRIGHT, self.box.width - 2 * left
        )
        surface.blit(words, (left, self._room.bottom + left // 2))
        hint = "enter: done     esc: cancel" if self.typing else HINT
        surface.blit(
            hud.text(hint, round(11 * self.scale), hud.DIM), (left, self.box.bottom - 2 * size)
        )

    def _corner(self) -> pygame.Vector2:
        return pygame.Vector2(self._list.get_container().get_rect().topleft)

    def _select(self, number: int) -> None:
        left = self.rows[self.selected]
        self.selected = number % len(self.rows)
        if left.param.kind == "text":
            left.show(self._shown[left.param.name])
        box, bar = self.rows[self.selected].box, self._list.vert_scroll_bar
        scrolled = self._room.top - self._corner().y
        wanted = min(max(scrolled, box.bottom - self._room.height), box.top)
        if bar and wanted != scrolled:
            bar.set_scroll_from_start_percentage(wanted / self._length)

    def _stop_typing(self, row: controls.Control, keep: bool) -> bool:
        try:
            if keep:
                row.commit()
        except ChaosError as error:
            self.complaint = str(error)
            return False
        self.complaint = ""
        self._manager.set_focus_set(None)
        if not keep:
            row.show(self._shown[row.param.name])
        return True


def _outline(moment: Moment, height: int) -> object:
    return moment.kind, list(moment.presets), height


def _listed(moment: Moment) -> list[Param[Any]]:
    """The preset, what shapes the picture, the seed, and then the colors."""
    preset = Param("", choices=list(moment.presets), name="preset", help="A good place to start")
    seed = Param(0, 0, LARGEST_SEED, name="seed", help="The random seed. r draws another")
    params = [*moment.kind.parameters.values(), seed]
    if moment.presets:
        params.insert(0, preset)
    return sorted(params, key=lambda param: (param.kind == "palette", param.kind == "color"))
