"""What the user has asked for, by a command line, a file or a paste."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from chaoslib.errors import ChaosError
from chaoslib.files import explained
from chaoslib.opening import Opened
from chaoslib.recipe import Recipe
from chaoslib.sketch import Sketch


@dataclass(frozen=True)
class Filming:
    """What the user asked of a film."""

    frames: int | None = None
    fps: float | None = None
    animate: Sequence[str] = ()
    fly: bool = False
    scheduler: str | None = None

    @property
    def is_wanted(self) -> bool:
        return bool(self.frames or self.animate or self.fly or self.scheduler)


@dataclass
class Request:
    """What the user asked for."""

    kind: type[Sketch]
    file: Path | None = None
    opened: Opened | None = None
    size: tuple[int, int] | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    keys: Sequence[str] = ()
    steps: int | None = None
    outputs: Sequence[Path] = ()
    json: bool = False
    list: bool = False
    dimension: bool = False
    watch: bool = False
    gallery: bool = False
    dpi: float = 0
    filming: Filming = Filming()

    @property
    def saved_steps(self) -> int | None:
        recipe = self.opened.recipe if self.opened else Recipe("")
        if recipe.steps and recipe.size and self.size:
            return self.kind.pace.enlarged(recipe.steps, recipe.size, self.size)
        return recipe.steps

    def build(self, size: tuple[int, int] | None = None) -> Sketch:
        """The sketch, before any keys or steps."""
        size, recipe = size or self.size, self.opened.recipe if self.opened else None
        try:
            sketch = self.kind(recipe, size=size, **self.settings)
        except ChaosError:
            if self.file:  # blame the file if it is bad all by itself
                with explained("open", self.file):
                    self.kind(recipe, size=size)
            raise
        if self.opened and self.opened.entries:
            sketch.preset = self.opened.recipe.preset
            sketch._messages += self.opened.complaints
            if len(self.opened.presets) > 1:
                sketch.presets = self.opened.presets
        return sketch
