"""This checkout beside the last release, taking turns at the same work."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.benchmarks import workloads

RELEASE = "54c67c4"
ROOT = Path(__file__).parents[2]
TURNS = 9


def worker(checkout):
    return subprocess.Popen(
        [sys.executable, workloads.__file__],
        env=os.environ | {"PYTHONPATH": str(checkout)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def seconds(process, name):
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def compare(old_checkout, names):
    with worker(old_checkout) as old, worker(ROOT) as new:
        for name in names:
            times = [(seconds(old, name), seconds(new, name)) for _ in range(TURNS)]
            then, now = map(min, zip(*times, strict=True))
            print(f"  {name:<20}{now * 1000:7.1f} ms, {now / then:.2f} of the release's time")


def run():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"  the release is missing (this needs a git clone that has {RELEASE})")
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        compare(folder, workloads.WORK)
