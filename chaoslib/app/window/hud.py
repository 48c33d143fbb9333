"""What the window lays over the picture: the status line, messages, help and the zoom box."""

from collections.abc import Sequence
from functools import lru_cache

import pygame

from chaoslib.view import Pixel

Rgb = tuple[int, int, int]
Rows = Sequence[tuple[str, str]]

BRIGHT, DIM, ACCENT = (240, 242, 248), (150, 157, 176), (255, 200, 110)
ALARM = (255, 130, 130)
GLASS = (12, 14, 22, 210)


class Hud:
    """Draws on the window's surface. `scale` is its pixels to a point of the screen."""

    def __init__(self, surface: pygame.Surface, scale: float) -> None:
        self.surface = surface
        self.scale = scale
        self.gap = round(10 * scale)
        self.size = round(13 * scale)

    def status(self, title: str, values: Rows) -> None:
        """The line along the bottom. What does not fit is left off."""
        gap, size = self.gap, self.size
        groups = [[text(title, size, ACCENT)]]
        groups += [
            [text(f"{name} ", size, DIM), text(value, size, BRIGHT)] for name, value in values
        ]
        groups.append([text("h ", size, ACCENT), text("help", size, DIM)])
        widths = [sum(word.width for word in group) + gap * 3 // 2 for group in groups]
        while sum(widths) + 3 * gap > self.surface.width and len(groups) > 2:
            del groups[-2], widths[-2]
        box = pygame.Rect(gap, 0, sum(widths) + gap // 2, size + gap * 3 // 2)
        box.bottom = self.surface.height - gap
        self._glass(box)
        x = box.left + gap
        for group in groups:
            for word in group:
                x = self.surface.blit(word, word.get_rect(midleft=(x, box.centery))).right
            x += gap * 3 // 2

    def messages(self, texts: Sequence[str]) -> None:
        """Notices, one under another from the top."""
        top, gap = self.gap, self.gap
        for notice in texts:
            words = text(notice, round(self.size * 1.1), BRIGHT, self.surface.width - 5 * gap)
            box = words.get_rect().inflate(2.4 * gap, 1.6 * gap)
            box.midtop = self.surface.width // 2, top
            self._glass(box)
            self.surface.blit(words, words.get_rect(center=box.center))
            top = box.bottom + gap // 2

    def fault(self, lines: Sequence[str]) -> None:
        """An error in a sketch's code, in the middle."""
        size = round(self.size * 1.2)
        wrap = self.surface.width - 8 * self.gap
        words = [text(line, size, BRIGHT if n else ALARM, wrap) for n, line in enumerate(lines)]
        words.append(text("Save the file again to go on", self.size, DIM, wrap))
        box = pygame.Rect(
            0, 0, max(w.width for w in words), sum(w.height + self.gap for w in words)
        )
        box.center = self.surface.get_rect().center
        back = box.inflate(4 * self.gap, 4 * self.gap).move(0, -self.gap // 2)
        self.surface.blit(pane(back.size, self.gap, (*GLASS[:3], 245)), back)
        for word in words:
            box.top = self.surface.blit(word, box).bottom + self.gap

    def help(self, heading: str, columns: Sequence[Rows]) -> None:
        """The keys, in columns, shrunk if the window is small."""
        sheet = _help_sheet(
            heading, tuple(tuple(rows) for rows in columns if rows), round(14 * self.scale)
        )
        room = self.surface.get_rect().inflate(-2 * self.gap, -2 * self.gap)
        if not room.contains(sheet.get_rect(center=room.center)):
            sheet = pygame.transform.smoothscale(sheet, sheet.get_rect().fit(room).size)
        self.surface.blit(sheet, sheet.get_rect(center=room.center))

    def box(self, corner: Pixel, opposite: Pixel) -> None:
        """The box that is being dragged, light on dark so that it shows on any picture."""
        box = pygame.Rect(corner, (opposite[0] - corner[0], opposite[1] - corner[1]))
        box.normalize()
        line = max(1, round(self.scale))
        pygame.draw.rect(self.surface, GLASS, box.inflate(2 * line, 2 * line), 3 * line)
        pygame.draw.rect(self.surface, BRIGHT, box, line)

    def _glass(self, box: pygame.Rect) -> None:
        self.surface.blit(pane(box.size, round(self.gap * 0.7), GLASS), box)


def forget() -> None:
    """Drop the fonts, which do not outlive pygame."""
    for cached in _font, text, pane, _help_sheet:
        cached.cache_clear()


@lru_cache(maxsize=16)
def _font(size: int) -> pygame.Font:
    return pygame.Font(None, round(size / 0.6875))  # pygame shrinks its own font by this much


@lru_cache(maxsize=256)
def text(line: str, size: int, color: Rgb, wrap: int = 0) -> pygame.Surface:
    """Lettering, perhaps wrapped to a width."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in line[:400]) or " "
    # Drawn large and then reduced, since at its own size the letters are unevenly spaced.
    font = _font(3 * size)
    wrap = 3 * wrap
    large = font.render(shown, True, color, wraplength=wrap if font.size(shown)[0] > wrap else 0)
    return pygame.transform.smoothscale_by(large, 1 / 3)


@lru_cache(maxsize=16)
def pane(size: tuple[int, int], corner: int, color: tuple[int, ...]) -> pygame.Surface:
    """A rectangle with smoothly rounded corners."""
    large = pygame.Surface((2 * size[0], 2 * size[1]), pygame.SRCALPHA)
    large.fill((*color[:3], 0))
    pygame.draw.rect(large, color, large.get_rect(), border_radius=2 * corner)
    return pygame.transform.smoothscale(large, size)


@lru_cache(maxsize=2)
def _help_sheet(heading: str, columns: tuple[Rows, ...], size: int) -> pygame.Surface:
    margin = 2 * size
    line = round(1.7 * size)
    first, *more = heading.split("\n")
    title = text(first, round(size * 1.2), BRIGHT)
    about = [text(words, size, DIM) for words in more[:20]]
    placed = [(words, (margin, margin + row * line)) for row, words in enumerate([title, *about])]
    top = margin + len(about) * line
    x = margin
    for rows in columns:
        for part, color, after in (0, ACCENT, size), (1, BRIGHT, margin):
            words = [text(row[part], size, color) for row in rows]
            placed += [(word, (x, top + (row + 2) * line)) for row, word in enumerate(words)]
            x += max(word.width for word in words) + after
    height = top + margin + (max(map(len, columns)) + 1) * line + size
    widest = max(words.width for words in [title, *about])
    sheet = pane((max(x, widest + 2 * margin), height), size, (*GLASS[:3], 240)).copy()
    sheet.blits(placed)
    return sheet
