"""Handing a film's jobs to other machines, through Dask."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from chaoslib.app.films.frames import Job, Runner
from chaoslib.errors import ChaosError

PATIENCE = 5  # seconds for the scheduler to answer


@contextmanager
def connected(address: str) -> Iterator[Runner]:
    """A way to run jobs on a scheduler's workers. If one dies, Dask gives its jobs to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ChaosError(
            '--scheduler needs Dask; in a clone, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ChaosError(f"cannot reach the scheduler at {address}: {error}") from None

    def run(jobs: Iterable[Job]) -> Iterator[Any]:
        if not client.nthreads():
            print(f"Waiting for a worker; start one with: dask worker {address}", file=sys.stderr)
        waiting: deque[Any] = deque()  # only a few, since their results take memory
        try:
            for number, job in enumerate(jobs):
                waiting.append(client.submit(job, pure=False, priority=-number))
                while len(waiting) > 2 * max(len(client.nthreads()), 1):
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except (OSError, CancelledError, KilledWorker, ImportError) as error:
            raise ChaosError(f"the cluster at {address} failed: {error}") from None

    with client:
        yield run
