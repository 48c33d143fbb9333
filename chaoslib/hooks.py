"""Catching a sketch's misspelled hooks, which would otherwise just never be called."""

import difflib
from collections.abc import Iterable
from types import CodeType

from chaoslib.errors import ChaosError

HOOKS = ("setup", "update", "draw", "overlay", "animate", "readings", "data", "is_finished")
OTHERS = ("randomize", "mutate", "drag", "smallest_radius", "presets", "readers", "follows_view")


def check_hooks(kind: type, base: type) -> None:
    """Refuse a name that nothing uses, and that is close to one of the base's hooks."""
    classes = [cls for cls in kind.__mro__ if cls not in base.__mro__]
    members = {name: member for cls in classes for name, member in vars(cls).items()}
    used = {
        name for member in members.values() for name in _names(getattr(member, "__code__", None))
    }
    unwritten = [hook for hook in (*HOOKS, *OTHERS) if hook not in members]
    for name, member in members.items():
        has_a_use = name in used or hasattr(base, name) or name.startswith("_")
        if not (has_a_use or hasattr(member, "bindings") or hasattr(member, "parse")):
            for hook in difflib.get_close_matches(name.lower(), unwritten, 1, 0.74):
                raise ChaosError(f"{kind.__name__}.{name} is never used; did you mean {hook}?")


def _names(code: object) -> Iterable[str]:
    if isinstance(code, CodeType):
        yield from code.co_names
        for constant in code.co_consts:
            yield from _names(constant)
