"""Golly's command-line program, as an independent judge of Life."""

import shutil
import subprocess

import pytest

RULES = "/usr/share/golly/Rules/"
needs_golly = pytest.mark.skipif(not shutil.which("bgolly"), reason="needs bgolly (golly)")


def golly(source, generations, target=None, algorithm="QuickLife"):
    output = ["-o", target] if target else []
    line = ["bgolly", "-q", "-q", "-a", algorithm, "-m", str(generations), *output, source]
    line[1:1] = ["-s", RULES] if algorithm == "RuleLoader" else []
    subprocess.run(line, check=True, capture_output=True, timeout=600)
