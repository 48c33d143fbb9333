"""Golly's command-line program, as an independent judge of Life."""

import shutil
import subprocess

import pytest

needs_golly = pytest.mark.skipif(not shutil.which("bgolly"), reason="needs bgolly (golly)")


def golly(source, generations, target=None, algorithm="QuickLife"):
    output = ["-o", target] if target else []
    line = ["bgolly", "-q", "-q", "-a", algorithm, "-m", str(generations), *output, source]
    subprocess.run(line, check=True, capture_output=True, timeout=600)
