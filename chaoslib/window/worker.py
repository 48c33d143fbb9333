"""The thread that plays the sketch, so that the window answers whatever is being computed."""

import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from chaoslib.color import Rgba
from chaoslib.drawing.live import LiveCanvas
from chaoslib.errors import LARGEST_FILE, check_limit
from chaoslib.files import explained
from chaoslib.opening import open_file, open_text
from chaoslib.options import Request
from chaoslib.palette_files import is_palette_file, load_palette
from chaoslib.player import Player
from chaoslib.progress import stop_optional_tasks
from chaoslib.sketch import Sketch
from chaoslib.window.chrome import Chrome

Command = Callable[[Player], object]

FRAME = 1 / 60
LONGEST_TICK = 0.25  # after a stall, motion goes on from where it was


class Frame(NamedTuple):
    """A picture for the window to show."""

    pixels: Rgba
    title: str
    status: list[tuple[str, str]]
    commands_done: int


class Worker:
    """Takes commands from the window, and gives back frames and messages."""

    def __init__(self, request: Request, size: tuple[int, int], chrome: Chrome) -> None:
        self._chrome = chrome
        self.player: Player | None = None
        self.frame: Frame | None = None
        self.messages: deque[str] = deque()
        self.error: BaseException | None = None
        self.news = threading.Event()  # a frame, a message or the end
        self.commands_posted = 0
        self.busy_since: float | None = time.monotonic()
        self._commands: deque[tuple[Command, bool]] = deque()
        self._commands_done = 0
        self._wake, self._closing = threading.Event(), False
        self._thread = threading.Thread(target=self._serve, args=(request, size), daemon=True)
        self._thread.start()

    @property
    def is_behind(self) -> bool:
        """Whether commands are waiting their turn."""
        return bool(self._commands)

    def post(self, command: Command, redraws: bool = True) -> None:
        """Have something done to the player, after what was posted before."""
        self.commands_posted += 1
        self._commands.append((command, redraws))
        self._wake.set()

    def open(self, path: Path, player: Player) -> None:
        """A command: play a file, in the sketch that it is for."""
        if is_palette_file(path):
            player.sketch.palette = load_palette(path)
            return
        opened = open_file(path, type(player.sketch))
        with explained("open", path):
            self._play(Request(opened.kind, opened=opened), player.sketch.view.size)

    def paste(self, text: str, player: Player) -> None:
        """A command: play text as if it were in a .txt file."""
        with explained("paste", "that"):
            check_limit(len(text), LARGEST_FILE, "characters")
            opened = open_text(text, Path("pasted.txt"), type(player.sketch))
            self._play(Request(opened.kind, opened=opened), player.sketch.view.size)

    def close(self) -> None:
        """Finish what was posted, saves above all, and stop."""
        self._closing = True
        stop_optional_tasks()
        self._wake.set()
        self._thread.join()

    def _play(self, request: Request, size: tuple[int, int]) -> None:
        player = Player(request.build(size), self._chrome.bindings)
        player.canvas, player.save_size = LiveCanvas(), request.size
        player.begin(request.saved_steps, request.keys, request.steps)
        self._stop_computing()
        self.player = player

    def _serve(self, request: Request, size: tuple[int, int]) -> None:
        try:
            self._play(request, size)
            moving, stale, last = True, True, time.monotonic() - FRAME
            due = last
            while not self._closing or self._commands:
                self.busy_since = started = time.monotonic()
                self._wake.clear()
                stale |= self._obey()
                if not self._closing:
                    moving = self._make_frame(
                        min(started - last, LONGEST_TICK) if moving else FRAME, stale
                    )
                stale, last, self.busy_since = False, started, None
                if self.player:
                    self.messages.extend(self.player.take_messages())
                self.news.set()
                due = max(due + FRAME, started + FRAME / 2)  # make up for oversleeping
                time.sleep(max(0, due - time.monotonic()))
                if not (moving or self._closing):
                    self._wake.wait()
        except BaseException as error:
            self.error = error
        finally:
            self._stop_computing()
            self.news.set()

    def _obey(self) -> bool:
        """Carry out the commands that are waiting, and say whether the picture may be stale."""
        stale = False
        for _ in range(len(self._commands)):
            assert self.player
            (command, redraws), player = self._commands.popleft(), self.player
            overlaid = type(player.sketch).overlay is not Sketch.overlay
            stale |= redraws or overlaid or player.dragging is not None
            player.attempt(partial(command, player))
            self.messages.extend(player.take_messages())
            self._commands_done += 1
        return stale

    def _make_frame(self, seconds: float, stale: bool) -> bool:
        """Let time pass, draw if there is reason to, and say whether more is to come."""
        player = self.player
        assert player
        assert player.canvas
        moved = player.tick(seconds)
        if moved or stale or player.canvas.unfinished:
            if not self.frame:  # with no good picture to fall back on, a refusal ends the program
                player.paint()
            elif not player.attempt(player.paint):
                player.canvas.unfinished = player.playback.running = False
                return False
            sketch = player.sketch
            title = sketch.sketch_name + (f" {sketch.preset}" if sketch.preset else "")
            self.frame = Frame(player.canvas.pixels, title, player.status(), self._commands_done)
        return moved or player.playback.running or player.canvas.unfinished

    def _stop_computing(self) -> None:
        if self.player and self.player.canvas:
            self.player.canvas.drop_fields()
