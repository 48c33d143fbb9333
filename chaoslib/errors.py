"""The one kind of error that is shown to users, and the limits that raise it."""

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal

MOST_PIXELS = 1_000_000_000
LONGEST_SIDE = 100_000
MOST_SEGMENTS = 50_000_000
LARGEST_FILE = 64_000_000


class ChaosError(ValueError):
    """A mistake that the user can mend. It is shown as one line, with no traceback."""


class RuleError(ChaosError):
    """A mistake in a rule's Python. It starts with the file and the line."""


def check_limit(amount: int, limit: int, what: str) -> None:
    """Refuse work that is too large. Call it before allocating anything."""
    if amount > limit:
        figure = f"{amount:,}" if amount < 10**24 else f"{Decimal(amount):.3g}"
        raise ChaosError(f"{figure} {what} is over the limit of {limit:,}")


def check_memory(amount: int, what: str) -> None:
    """Refuse so many bytes if the machine has fewer. It might grant them, and be killed later."""
    with suppress(AttributeError, OSError):  # Windows refuses by itself
        there_is = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        if amount > there_is > 0:
            raise ChaosError(
                f"{what} needs {amount / 1e9:.1f} GB of memory, of {there_is / 1e9:.1f}"
            )


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where a fault lies, before saying what it is."""
    try:
        yield
    except ChaosError as error:
        raise ChaosError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value, fit to be shown on one line."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def unknown(kind: str, name: object, known: Iterable[str]) -> ChaosError:
    """The error for a name that is not among the known ones, with a hint."""
    names = list(known)
    close = difflib.get_close_matches(str(name)[:60].lower(), names, n=1)
    hint = f"; did you mean {close[0]}?" if close else ""
    if not close and 0 < len(names) <= 12:
        hint = f"; choose from {', '.join(names)}"
    return ChaosError(f"unknown {kind} {quoted(name)}{hint}")
