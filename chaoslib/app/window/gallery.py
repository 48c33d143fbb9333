"""The gallery: a wall of thumbnails, by chapter."""

from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

import pygame

from chaoslib.app import catalog
from chaoslib.app.window import hud
from chaoslib.saving.files import write_file, write_screenshot
from chaoslib.saving.stills import PIXEL_FORMATS, check_output, write_pixels
from chaoslib.sketch import Sketch
from chaoslib.values import to_size

PAPER = (12, 13, 20)
HEAD, MARGIN, GAP, NARROWEST = 76, 28, 16, 215  # in points
ABOVE, BELOW = 26, 86  # a thumbnail: for the chapter's title, and for the sketch's
SHAPE = 10 / 16
HINT = "Type to search     arrows and enter, or a click, to open     esc to come back"


class Gallery:
    """Which sketches match what has been typed, and which of them is selected."""

    def __init__(self) -> None:
        self._all = self.found = catalog.in_order()
        self.search = ""
        self.selected = 0
        self.scrolled = 0.0
        self._size = 1280, 720
        self._scale = 1.0

    def select(self, name: str) -> None:
        """Clear the search, and go to a sketch."""
        self._find("")
        self._move_to(next((i for i, kind in enumerate(self.found) if kind.sketch_name == name), 0))

    def press(self, key: str) -> type[Sketch] | None:
        """Hear a key, and give the sketch to open if there is one."""
        row = self._columns()
        everything = len(self.found)
        moves = {"left": -1, "right": 1, "up": -row, "down": row, "tab": 1, "shift+tab": -1}
        moves |= {"pageup": -2 * row, "pagedown": 2 * row, "home": -everything, "end": everything}
        letter = " " if key == "space" else key.removeprefix("shift+")
        if key in moves:
            self._move_to(self.selected + moves[key])
        elif key in ("backspace", "esc"):
            self._find(self.search[:-1] if key == "backspace" else "")
        elif len(letter) == 1:
            self._find((self.search + letter).lstrip()[:40])
        return self.found[self.selected] if key == "enter" and self.found else None

    def point(self, at: tuple[float, float]) -> type[Sketch] | None:
        """Select the sketch under the pointer, and give it."""
        for number, kind in enumerate(self.found):
            if at[1] > HEAD * self._scale and self._card(number).collidepoint(at):
                self.selected = number
                return kind
        return None

    def scroll(self, points: float) -> None:
        self.scrolled = max(
            min(self.scrolled + points * self._scale, self.height - self._size[1]), 0
        )

    @property
    def height(self) -> int:
        """Of the whole wall."""
        return round(self._card(len(self.found) - 1).bottom + self.scrolled + GAP * self._scale)

    def fit(self, size: tuple[int, int], scale: float) -> None:
        """Lay the wall out for a window."""
        if (size, scale) != (self._size, self._scale):
            self._size = size
            self._scale = scale
            self._move_to(self.selected)

    def draw(self, surface: pygame.Surface, live: bool = True) -> None:
        scale = self._scale
        chapter = None
        surface.fill(PAPER)
        for number, kind in enumerate(self.found):
            card = self._card(number)
            is_first = int(kind.chapter) != chapter
            chapter = int(kind.chapter)
            if card.colliderect(surface.get_rect()):
                if is_first or number % self._columns() == 0:
                    title = (
                        f"{chapter}  {catalog.chapters[chapter]}"
                        if chapter in catalog.chapters
                        else "More"
                    )
                    surface.blit(
                        hud.text(title, round(12 * scale), hud.ACCENT if is_first else hud.DIM),
                        card.move(0, 5 * scale),
                    )
                self._draw_card(surface, kind, card, live and number == self.selected)

        left = round(MARGIN * scale)
        middle = round(HEAD * scale / 2)
        surface.fill(PAPER, (0, 0, surface.width, (HEAD - 6) * scale))
        name = hud.text("Chaos Sketchbook", round(26 * scale), hud.BRIGHT)
        name_box = surface.blit(name, name.get_rect(midleft=(left, middle)))
        if self.search:
            lead = "Search" if self.found else "Nothing matches"
            aside = hud.text(f"{lead}:  {self.search}_", round(17 * scale), hud.ACCENT)
        else:
            aside = hud.text(HINT if live else "", round(13 * scale), hud.DIM)
        box = aside.get_rect(midright=(surface.width - left, middle))
        if self.search or not box.colliderect(name_box):
            surface.fill(PAPER, box.inflate(left, left))
            surface.blit(aside, box)
        if self.height > surface.height:
            share = surface.height / self.height
            top = self.scrolled * surface.height / self.height
            surface.fill(
                (60, 66, 88), (surface.width - 7 * scale, top, 4 * scale, share * surface.height)
            )

    def _draw_card(
        self, surface: pygame.Surface, kind: type[Sketch], card: pygame.Rect, is_selected: bool
    ) -> None:
        scale = self._scale
        corner = round(8 * self._scale)
        frame = pygame.Rect(card.left, card.top + ABOVE * scale, card.width, card.width * SHAPE)
        ring = frame.inflate([(6 * scale if is_selected else 2) // 2 * 2] * 2)
        surface.blit(
            hud.pane(
                ring.size,
                corner + (ring.width - frame.width) // 2,
                (*(hud.ACCENT if is_selected else (44, 49, 68)), 255),
            ),
            ring,
        )
        surface.blit(_thumbnail(kind.sketch_name, frame.size, corner), frame)
        name = hud.text(
            kind.sketch_name, round(15 * scale), hud.ACCENT if is_selected else hud.BRIGHT
        )
        below = surface.blit(name, (card.left, frame.bottom + 9 * scale)).bottom
        about = hud.text(catalog.describe(kind), round(11 * scale), hud.DIM, card.width)
        surface.blit(about, (card.left, below + 4 * scale))

    def _columns(self) -> int:
        return max(int((self._size[0] / self._scale - 2 * MARGIN + GAP) // (NARROWEST + GAP)), 1)

    def _card(self, number: int) -> pygame.Rect:
        row, column = divmod(number, self._columns())
        scale = self._scale
        stride = (self._size[0] + (GAP - 2 * MARGIN) * scale) / self._columns()
        width = stride - GAP * scale
        height = width * SHAPE + (ABOVE + BELOW) * scale
        top = HEAD * scale + row * height - self.scrolled
        return pygame.Rect(MARGIN * scale + column * stride, top, width, height)

    def _move_to(self, number: int) -> None:
        self.selected = max(min(number, len(self.found) - 1), 0)
        card = self._card(self.selected)
        self.scroll(
            min(max(card.bottom - self._size[1], 0), card.top - HEAD * self._scale) / self._scale
        )

    def _find(self, search: str) -> None:
        def matches(kind: type[Sketch]) -> bool:
            chapter = catalog.chapters.get(int(kind.chapter), "")
            about = " ".join([kind.sketch_name, catalog.describe(kind), chapter, *kind.presets])
            return all(word in about.lower() for word in search.split())

        self.search, self.found = search, list(filter(matches, self._all))
        named = (i for i, kind in enumerate(self.found) if kind.sketch_name.startswith(search))
        self._move_to(next(named, 0))


def save_contact_sheets(paths: Sequence[Path], size: tuple[int, int] | None) -> list[Path]:
    """Save the whole wall, as wide as `size`, to some files or to a new one in screenshots/."""
    from PIL import Image

    pygame.font.init()
    gallery = Gallery()
    width = size[0] if size else 1680
    gallery.fit((width, 10**9), max(width / 1680, 0.5))
    whole = to_size((width, gallery.height))
    for path in paths:
        check_output(path, PIXEL_FORMATS, whole)
    gallery.draw(surface := pygame.Surface(whole), live=False)
    picture = Image.frombytes("RGB", whole, pygame.image.tobytes(surface, "RGB"))
    saved = [
        write_file(path, partial(write_pixels, picture, path.suffix.lower(), None))
        for path in paths
    ]
    return saved or [
        write_screenshot("gallery", ".png", partial(write_pixels, picture, ".png", None))
    ]


@lru_cache(maxsize=64)
def _thumbnail(name: str, size: tuple[int, int], corner: int) -> pygame.Surface:
    rounded = hud.pane(size, corner, (255, 255, 255, 255)).copy()
    file = catalog.thumbnails / f"{name}.webp"
    picture = (
        pygame.transform.smoothscale(pygame.image.load(file), size)
        if file.is_file()
        else pygame.Surface(size)
    )
    rounded.blit(picture, special_flags=pygame.BLEND_RGB_MULT)
    return rounded
