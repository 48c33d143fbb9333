"""The window's loop: events go to the worker, and its frames come to the screen."""

from functools import partial
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import pygame

from chaoslib.app import catalog
from chaoslib.app.cli.request import Request
from chaoslib.app.play.player import WHEEL, Player
from chaoslib.app.window import hud
from chaoslib.app.window.chrome import Chrome
from chaoslib.app.window.gallery import Gallery
from chaoslib.app.window.keyboard import pressed_key
from chaoslib.app.window.screen import Screen, placing
from chaoslib.app.window.worker import Command, Worker
from chaoslib.book import Page
from chaoslib.compute import progress
from chaoslib.view import DEFAULT_SIZE, Pixel

if TYPE_CHECKING:
    from chaoslib.app.window.panel import Panel

SMALLEST = (320, 240)
POLL, IDLE_POLL = 0.008, 0.03  # seconds between looks at the events
SCROLL = 90  # points a notch, in the gallery


def show(request: Request) -> None:
    """Open the window, and play until it is closed."""
    try:
        Window(request).serve()
    finally:
        hud.forget()
        pygame.quit()


def window_size(picture: tuple[int, int], screen: tuple[int, int]) -> tuple[int, int]:
    """The picture's size if that fits the screen and the hand; else the same shape, scaled."""
    room = min(side / wanted for side, wanted in zip(screen, picture, strict=True))
    least = max(side / wanted for side, wanted in zip(SMALLEST, picture, strict=True))
    scale = max(1, least) if room >= max(1, least) else 0.9 * room
    return max(round(picture[0] * scale), SMALLEST[0]), max(round(picture[1] * scale), SMALLEST[1])


class Window:
    """The one window. Only the main thread touches it."""

    def __init__(self, request: Request) -> None:
        size = window_size(request.size or DEFAULT_SIZE, pygame.display.get_desktop_sizes()[0])
        self.window = pygame.Window(
            request.kind.sketch_name, size, resizable=True, allow_high_dpi=True
        )
        self.window.minimum_size = SMALLEST
        if catalog.modules() and catalog.icon:
            self.window.set_icon(pygame.image.load(catalog.icon))
        pygame.key.set_repeat(350, 50)

        self.chrome = Chrome(browsing=request.gallery)
        self._fullscreen = False
        self._size = self.window.get_surface().size
        self._held: set[int] = set()
        self._pointer: Pixel | None = None  # in the picture, as is the next
        self._drag_start: Pixel | None = None
        self._last_event = monotonic()
        self.gallery: Gallery | None = None
        self.panel: Panel | None = None

        self.worker = Worker(request, self._size, self.chrome)
        self.screen = Screen(self.window, self.worker, self.chrome)

    @property
    def scale(self) -> float:
        """The surface's pixels to a point of the screen: 2 on a Retina display."""
        return self.window.get_surface().width / self.window.size[0]

    def serve(self) -> None:
        """Run until the user quits or the sketch fails."""
        try:
            while not (self.chrome.closing or self.worker.error):
                self.turn()
        finally:
            self.window.hide()
            self.worker.close()
            self.screen.take_messages()
        if self.worker.error:
            raise self.worker.error

    def turn(self) -> None:
        """Wait a moment, pass on what the user did, and show what is new."""
        is_in_use = monotonic() - self._last_event < 1
        self.worker.news.wait(POLL if is_in_use else IDLE_POLL)
        self.worker.news.clear()
        self._follow_chrome()
        for event in _merged(pygame.event.get()):
            self._last_event = monotonic()
            is_in_use = True
            self._handle(event)
            self._follow_chrome()
        if (size := self.window.get_surface().size) != self._size:
            self._size = size
            self.worker.post(lambda player: player.resize(size), gesture="resize")
        if self.worker.player.copied:
            self._copy()
        boxing = self._drag_start and self._pointer and not self.worker.player.dragging
        box = (self._drag_start, self._pointer) if boxing else None
        self.screen.present(self.scale, self.gallery, self.panel, box, is_in_use)

    def _follow_chrome(self) -> None:
        """Open and close what the user has asked for."""
        chrome, frame = self.chrome, self.worker.frame
        if self._fullscreen != chrome.fullscreen:
            self._fullscreen = chrome.fullscreen
            (
                partial(self.window.set_fullscreen, True)
                if self._fullscreen
                else self.window.set_windowed
            )()
        if isinstance(self.worker.player.sketch, Page) or not (
            self.gallery or not chrome.browsing or catalog.modules()
        ):
            chrome.browsing = chrome.tuning = False
        if chrome.browsing and not self.gallery:
            self.gallery = Gallery()
            self.gallery.fit(self._size, self.scale)
            self.gallery.select(self.worker.player.sketch.sketch_name)
        self.gallery = self.gallery if chrome.browsing else None

        if self.gallery or not (chrome.tuning and frame):
            self.panel = None
        elif not (self.panel and self.panel.suits(frame.moment, self._size[1])):
            from chaoslib.app.window.panel import Panel  # pygame_gui is slow to import

            self.panel = Panel(frame.moment, self._size[1], self.scale, self._set)

    def _handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.chrome.close()
        elif event.type == pygame.KEYDOWN:
            self._press(event, held=event.scancode in self._held)
            self._held.add(event.scancode)
        elif event.type == pygame.KEYUP:
            self._held.discard(event.scancode)
        elif event.type == pygame.DROPFILE:
            self._open(partial(Player.open, path=Path(event.file)))
        elif event.type == pygame.DROPTEXT:
            self._open(partial(Player.paste, text=event.text))
        elif event.type == pygame.WINDOWEXPOSED:
            self.screen.forget()
        elif self.gallery:
            self._browse(self.gallery, event)
        else:
            self._use_mouse(event)
        if self.panel and event.type != pygame.KEYDOWN:
            self.panel.handle(event)

    def _browse(self, gallery: Gallery, event: pygame.Event) -> None:
        if event.type == pygame.MOUSEWHEEL:
            gallery.scroll(-SCROLL * event.precise_y)
        elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONUP):
            kind = gallery.point((event.pos[0] * self.scale, event.pos[1] * self.scale))
            if kind and getattr(event, "button", None) == pygame.BUTTON_LEFT:
                self._open(partial(Player.browse_to, kind=kind))

    def _use_mouse(self, event: pygame.Event) -> None:
        post, scale, at = self.worker.post, self.scale, self._pointer
        if hasattr(event, "pos"):
            shrink, corner = placing(self._size, self.panel)
            x, y = (pygame.Vector2(event.pos) * scale - corner) / shrink
            at = x, y
        if at and self.panel and at[0] < 0 and not self._drag_start:  # over the panel
            self._pointer = at
        elif event.type == pygame.MOUSEWHEEL and event.precise_y:
            notches = max(-20, min(event.precise_y, 20))
            pivot = at or (self._size[0] / 2, self._size[1] / 2)
            post(lambda player: player.zoom(notches, pivot), gesture="wheel")
            self.screen.expect(WHEEL**notches, pygame.Vector2(pivot) * (1 - WHEEL**notches))
        elif event.type == pygame.MOUSEMOTION and at:
            if self._pointer and any(event.buttons[1:]):
                shift = pygame.Vector2(at) - self._pointer
                post(lambda player: player.pan(shift.x, shift.y), gesture="pan")
                self.screen.expect(1, shift)
            self._pointer = at
            post(lambda player: player.point(at), redraws=False, gesture="drag")
        elif event.type == pygame.MOUSEBUTTONDOWN and at:
            self._pointer = at
            if event.button == pygame.BUTTON_LEFT:
                self._drag_start = at
                post(lambda player: player.start_drag(at), gesture="drag")
        elif event.type == pygame.MOUSEBUTTONUP and event.button == pygame.BUTTON_LEFT:
            start = self._drag_start
            self._drag_start = None
            if start and at:
                post(lambda player: player.end_drag(start, at))
        elif event.type == pygame.WINDOWLEAVE:
            post(lambda player: player.point(None), redraws=False)

    def _press(self, event: pygame.Event, held: bool) -> None:
        key = pressed_key(event)
        chrome = self.chrome
        player = self.worker.player
        if self.gallery and key != "ctrl+v":
            self._press_in_gallery(self.gallery, key, held)
        elif (
            self.panel
            and (self.panel.typing or not player.mutations)
            and self.panel.press(key, event)
        ):
            pass
        elif key == "esc" and self._drag_start:
            self._drag_start = None
            self.worker.post(lambda player: setattr(player, "dragging", None))
        elif key == "esc" and progress.stop_optional_tasks():
            pass
        elif key == "esc" and player.mutations and not chrome.helping:
            self.worker.post(lambda player: player.press(key))
        elif key in chrome.bindings and key not in player.own_bindings:
            if not held:
                chrome.bindings[key].action()
            if chrome.pasting:
                self._paste()
        elif not (held and self.worker.is_behind):  # or it would go on after the key is let go
            self.worker.post(lambda player: player.press(key, held), gesture=key if held else "")

    def _press_in_gallery(self, gallery: Gallery, key: str, held: bool) -> None:
        if key == "q" and not gallery.search:
            self.chrome.close()
        elif key == "esc" and not (gallery.search or held) and self.worker.frame:
            self.chrome.browsing = False
            self.worker.post(lambda player: None)  # it wakes, and goes on with its sketch
        elif kind := gallery.press(key):
            self._open(partial(Player.browse_to, kind=kind))

    def _open(self, command: Command) -> None:
        """Have the player open something, and leave the gallery for it."""
        self.worker.post(command)
        self.chrome.browsing = False

    def _set(self, name: str, value: object, sliding: bool) -> None:
        gesture = f"slide {name}" if sliding else ""
        self.worker.post(lambda player: player.set(name, value), gesture=gesture)

    def _copy(self) -> None:
        text = self.worker.player.copied
        self.worker.player.copied = ""
        try:
            pygame.scrap.put_text(text)
        except pygame.error as error:
            self.worker.messages.append(f"cannot use the clipboard ({error}); see the terminal")

    def _paste(self) -> None:
        self.chrome.pasting = False
        try:
            self._open(partial(Player.paste, text=pygame.scrap.get_text()))
        except (pygame.error, UnicodeError) as error:
            self.worker.messages.append(f"cannot read the clipboard: {error}")


def _merged(events: list[pygame.Event]) -> list[pygame.Event]:
    """The events, with only the last of each run of mouse motions."""
    following = [*(event.type for event in events[1:]), None]
    return [
        e
        for e, after in zip(events, following, strict=False)
        if not e.type == after == pygame.MOUSEMOTION
    ]
