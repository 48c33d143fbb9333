"""The window's loop: events go to the worker, and its frames come to the screen."""

import sys
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from chaoslib import catalog, progress
from chaoslib.kernels import is_compiling
from chaoslib.keys import help_lines
from chaoslib.options import Request
from chaoslib.player import WHEEL
from chaoslib.view import DEFAULT_SIZE, Pixel
from chaoslib.window import hud
from chaoslib.window.chrome import Chrome
from chaoslib.window.keyboard import pressed_key
from chaoslib.window.worker import Frame, Worker

SMALLEST = (320, 240)
POLL, IDLE_POLL = 0.008, 0.03  # seconds between looks at the events
LATE = 0.028  # a frame this late is stood in for by the last one, moved
SLOW = 0.8  # after so long, say that the sketch is at work
MESSAGE_SECONDS = 4


class Gesture(NamedTuple):
    """A zoom or pan that no frame shows yet: pixel p goes to p * scale + shift."""

    number: int
    time: float
    scale: float
    shift: pygame.Vector2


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
        if catalog.icon:
            self.window.set_icon(pygame.image.load(catalog.icon))
        pygame.key.set_repeat(350, 50)

        self.chrome, self._fullscreen = Chrome(), False
        self._size = self.window.get_surface().size
        self._held: set[int] = set()
        self._pointer: Pixel | None = None
        self._drag_start: Pixel | None = None
        self._gestures: list[Gesture] = []
        self._messages: dict[str, float] = {}  # and when each goes
        self._frame: Frame | None = None
        self._shown: object = None
        self._last_event = time.monotonic()

        self.worker = Worker(request, self._size, self.chrome)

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
            self._take_messages()
        if self.worker.error:
            raise self.worker.error

    def turn(self) -> None:
        """Wait a moment, pass on what the user did, and show what is new."""
        self.worker.news.wait(POLL if time.monotonic() - self._last_event < 1 else IDLE_POLL)
        self.worker.news.clear()
        for event in _merged(pygame.event.get()):
            self._last_event = time.monotonic()
            self._handle(event)
        if self._fullscreen != self.chrome.fullscreen:
            self._fullscreen = self.chrome.fullscreen
            self.window.set_fullscreen(
                desktop=True
            ) if self._fullscreen else self.window.set_windowed()
        if (size := self.window.get_surface().size) != self._size:
            self._size = size
            self.worker.post(lambda player: player.resize(size))
        self._take_messages()
        self._present()

    def _handle(self, event: pygame.Event) -> None:
        post, scale = self.worker.post, self.scale
        at = (
            (event.pos[0] * scale, event.pos[1] * scale) if hasattr(event, "pos") else self._pointer
        )
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.chrome.close()
        elif event.type == pygame.KEYDOWN:
            self._press(pressed_key(event), held=event.scancode in self._held)
            self._held.add(event.scancode)
        elif event.type == pygame.KEYUP:
            self._held.discard(event.scancode)
        elif event.type == pygame.MOUSEWHEEL and event.precise_y:
            notches = max(-20, min(event.precise_y, 20))
            pivot = at or (self._size[0] / 2, self._size[1] / 2)
            post(lambda player: player.zoom(notches, pivot))
            self._expect(WHEEL**notches, pygame.Vector2(pivot) * (1 - WHEEL**notches))
        elif event.type == pygame.MOUSEMOTION and at:
            if self._pointer and any(event.buttons[1:]):
                shift = pygame.Vector2(at) - self._pointer
                post(lambda player: player.pan(shift.x, shift.y))
                self._expect(1, shift)
            self._pointer = at
            post(lambda player: player.point(at), redraws=False)
        elif event.type == pygame.MOUSEBUTTONDOWN and at:
            self._pointer = at
            if event.button == pygame.BUTTON_LEFT:
                self._drag_start = at
                post(lambda player: player.start_drag(at))
        elif event.type == pygame.MOUSEBUTTONUP and event.button == pygame.BUTTON_LEFT and at:
            start, self._drag_start = self._drag_start or at, None
            post(lambda player: player.end_drag(start, at))
        elif event.type == pygame.WINDOWLEAVE:
            post(lambda player: player.point(None), redraws=False)
        elif event.type == pygame.DROPFILE:
            post(partial(self.worker.open, Path(event.file)))
        elif event.type == pygame.DROPTEXT:
            post(partial(self.worker.paste, event.text))
        elif event.type == pygame.WINDOWEXPOSED:
            self._shown = None

    def _press(self, key: str, held: bool) -> None:
        player = self.worker.player
        if key == "esc" and self._drag_start:
            self._drag_start = None
        elif key == "esc" and progress.stop_optional_tasks():
            pass
        elif key in self.chrome.bindings and not (player and key in player.own_bindings):
            if not held:
                self.chrome.bindings[key].action()
            if self.chrome.pasting:
                self._paste()
        elif not (held and self.worker.is_behind):  # or it would go on after the key is let go
            self.worker.post(lambda player: player.press(key, held))

    def _paste(self) -> None:
        self.chrome.pasting = False
        try:
            self.worker.post(partial(self.worker.paste, pygame.scrap.get_text()))
        except (pygame.error, UnicodeError) as error:
            self.worker.messages.append(f"cannot read the clipboard: {error}")

    def _expect(self, scale: float, shift: pygame.Vector2) -> None:
        self._gestures.append(Gesture(self.worker.commands_posted, time.monotonic(), scale, shift))

    def _take_messages(self) -> None:
        now = time.monotonic()
        self._messages = {text: until for text, until in self._messages.items() if until > now}
        while self.worker.messages:
            text = self.worker.messages.popleft()
            if self._messages.pop(text, None) is None:
                print(text, file=sys.stderr, flush=True)
            self._messages[text] = now + MESSAGE_SECONDS

    def _present(self) -> None:
        frame, player, now = self.worker.frame, self.worker.player, time.monotonic()
        self._gestures = [g for g in self._gestures if not frame or g.number > frame.commands_done]
        gestures = (
            list(self._gestures) if self._gestures and now - self._gestures[0].time > LATE else []
        )
        messages = list(self._messages)[-3:] + self._reason_to_wait(now)
        boxing = self._drag_start and self._pointer and not (player and player.dragging)
        box = (self._drag_start, self._pointer) if boxing else None
        shown = self._size, gestures, messages, box, self.chrome.helping
        if frame is self._frame and shown == self._shown:
            return
        if frame and not (self._frame and self._frame.title == frame.title):
            self.window.title = f"{frame.title} - Chaos Sketchbook"
        self._frame, self._shown = frame, shown

        surface = self.window.get_surface()
        overlays = hud.Hud(surface, self.scale)
        if gestures or not frame or frame.pixels.shape[1::-1] != surface.size:
            surface.fill(hud.GLASS[:3])
        if frame:
            _blit(surface, frame, gestures)
            overlays.status(frame.title, frame.status)
        if box and box[0] and box[1]:
            overlays.box(box[0], box[1])
        if self.chrome.helping and player:
            columns = help_lines(player.own_bindings), help_lines(player.common_bindings)
            overlays.help(catalog.describe(type(player.sketch)), columns)
        overlays.messages(messages)
        self.window.flip()

    def _reason_to_wait(self, now: float) -> list[str]:
        if is_compiling():
            return ["Compiling. This happens once, and takes a few seconds."]
        if tasks := [str(task) for task in list(progress.tasks) if now - task.started > SLOW / 3]:
            return tasks
        busy_since = self.worker.busy_since
        return ["Working..."] if busy_since and now - busy_since > SLOW else []


def _merged(events: list[pygame.Event]) -> list[pygame.Event]:
    """The events, with only the last of each run of mouse motions."""
    following = [*(event.type for event in events[1:]), None]
    return [
        e
        for e, after in zip(events, following, strict=False)
        if not e.type == after == pygame.MOUSEMOTION
    ]


def _blit(surface: pygame.Surface, frame: Frame, gestures: list[Gesture]) -> None:
    height, width = frame.pixels.shape[:2]
    picture = pygame.image.frombuffer(frame.pixels.data, (width, height), "RGBX")
    # Color is already multiplied by alpha, so what is transparent shows as black.
    scale = min(surface.size) / min(width, height)
    shift = (pygame.Vector2(surface.size) - pygame.Vector2(width, height) * scale) / 2
    for gesture in gestures:
        scale, shift = scale * gesture.scale, shift * gesture.scale + gesture.shift
    if scale == 1:
        surface.blit(picture, shift)
    elif 0.01 < scale < 100:
        seen = pygame.Rect(-shift / scale, pygame.Vector2(surface.size) / scale + (2, 2)).clip(
            picture.get_rect()
        )
        if seen:
            part = pygame.transform.scale(
                picture.subsurface(seen), pygame.Vector2(seen.size) * scale
            )
            surface.blit(part, shift + pygame.Vector2(seen.topleft) * scale)
