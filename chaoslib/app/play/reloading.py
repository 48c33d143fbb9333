"""Running a sketch's file again while it plays."""

import inspect
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from chaoslib.errors import ChaosError, RuleError
from chaoslib.sketch import Sketch
from chaoslib.state import state_of

_NAME = "_reloaded_sketch"


class Watcher:
    """Calls `on_save`, from another thread, each time that a sketch's file is written."""

    def __init__(self, kind: type[Sketch], on_save: Callable[[], object]) -> None:
        from watchfiles import watch

        source = getattr(inspect.getmodule(kind), "__file__", None)
        if not source:
            raise ChaosError("--watch needs a sketch that is in a file")
        self.file = Path(source).resolve()
        self._class_name = kind.__name__
        self._stop = threading.Event()

        def serve() -> None:
            # The folder, since editors save by replacing the file.
            for _ in watch(
                self.file.parent,
                watch_filter=lambda _, path: Path(path).name == self.file.name,
                recursive=False,
                stop_event=self._stop,
            ):
                on_save()

        self._thread = threading.Thread(target=serve, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def load(self) -> type[Sketch]:
        """The sketch that the file holds now."""
        module = sys.modules[_NAME] = ModuleType(_NAME)
        module.__file__ = str(self.file)
        exec(compile(self.file.read_bytes(), self.file, "exec"), vars(module))
        kinds = {
            name: member
            for name, member in vars(module).items()
            if inspect.isclass(member) and issubclass(member, Sketch) and member.__module__ == _NAME
        }
        if not kinds:
            raise ChaosError(f"{self.file.name} has no subclass of chaos.Sketch")
        return kinds.get(self._class_name) or list(kinds.values())[-1]

    def describe(self, error: BaseException) -> str:
        """An error, with the file's line that led to it."""
        if isinstance(error, RuleError):
            return str(error)
        frames = traceback.extract_tb(error.__traceback__)
        places = [(f.lineno, f.line) for f in frames if Path(f.filename).resolve() == self.file]
        cause = f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            places = [(error.lineno, error.text)]
            cause = f"{type(error).__name__}: {error.msg}"
        cause = str(error) if isinstance(error, ChaosError) else cause
        if not places:
            return f"{self.file.name}: {cause}"
        number, line = places[-1]
        return f"{self.file.name}, line {number}: {cause}\n{(line or '').strip()}"


def is_reloading() -> bool:
    """Whether a file is being run again, in which case its call to `run` must do nothing."""
    return any(frame.f_globals.get("__name__") == _NAME for frame, _ in traceback.walk_stack(None))


def carry_over(old: Sketch, kind: type[Sketch]) -> Sketch:
    """A new sketch with what the user had set in the old, as far as that still applies."""
    settings: dict[str, object] = {}
    for name, param in old.parameters.items():
        value = state_of(old).values[name]
        if name in kind.parameters and name not in state_of(old).auto and value != param.default:
            with suppress(ChaosError):
                settings[name] = kind.parameters[name].parse(value)
    if not old.view.is_home:
        settings |= {
            "center": old.view.center,
            "radius": old.view.radius,
            "stretch": old.view.stretch,
        }
    sketch = kind(None, **{"size": old.view.size, "seed": old.seed, **settings})  # type: ignore[arg-type]
    sketch.preset = old.preset if old.preset in sketch.presets else None
    return sketch
