"""A progress bar on standard error, for work that turns out to take a while."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress(total: int, unit: str, after: float = 1.0) -> Iterator[Callable[[int], None]]:
    """Give a function to call, from any thread, with each amount of work done."""
    started, lock, done = 0.0, threading.Lock(), 0
    bar: Any = None

    def advance(amount: int) -> None:
        nonlocal bar, done, started
        with lock:
            done += amount
            started = started or time.monotonic()  # the first piece may include compiling
            if bar is not None:
                bar.update(amount)
            elif time.monotonic() - started >= after and done < total / 2:
                from tqdm import tqdm

                bar = tqdm(total=total, initial=done, unit=unit, unit_scale=True, file=sys.stderr)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
