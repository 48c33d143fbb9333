"""Which ffmpeg makes an MP4, and what players are told."""

import os
import subprocess
import sys
from pathlib import Path

import imageio_ffmpeg
import pytest
from PIL import Image

from chaoslib.app.play.recording import Recording
from chaoslib.saving.video import ffmpeg

FILM = "boxes --size 64x48 --frames 3 --animate seed=1:3"
posix = pytest.mark.skipif(os.name == "nt", reason="needs a shell script")


@pytest.fixture
def ffmpeg_with(monkeypatch, tmp_path):
    """Puts an ffmpeg on PATH that lists some encoders, and notes how it is called."""

    def install(encoders):
        script = f"""#!/bin/sh
case "$*" in *-encoders*) echo {encoders}; exit;; *h264_nvenc*) exit 1;; esac
echo "$*" >> calls
/bin/cat > /dev/null
"""
        Path("ffmpeg").write_text(script)
        Path("ffmpeg").chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))

    return install


@pytest.mark.parametrize("path", ["", os.environ["PATH"]], ids=["extra", "system"])
def test_an_mp4_is_tagged_bt709(command, monkeypatch, path):
    monkeypatch.setenv("PATH", path)
    command(f"{FILM} -o x.mp4")
    said = subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-i", "x.mp4"], capture_output=True)
    assert b"yuv420p(tv, bt709, progressive)" in said.stderr  # else it names all three


@posix
def test_the_extra_is_taken_before_an_ffmpeg_without_libx264(ffmpeg_with):
    ffmpeg_with("mpeg4 libopenh264")
    assert ffmpeg.find_ffmpeg() == imageio_ffmpeg.get_ffmpeg_exe()


@posix
def test_without_the_extra_another_encoder_is_taken(ffmpeg_with, command, monkeypatch):
    ffmpeg_with("h264_nvenc h264_qsv")
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    command(f"{FILM} -o x.mp4")
    assert "-c:v h264_qsv -b:v" in Path("calls").read_text().splitlines()[-1]


@posix
def test_with_no_encoder_the_cause_is_named_and_v_makes_a_gif(ffmpeg_with, command, monkeypatch):
    ffmpeg_with("mpeg4")
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    assert "an encoder of H.264" in command(f"{FILM} -o x.mp4", code=2).err
    recording = Recording("x", (8, 8), None)
    assert (recording.fps, recording.finish()) == (25, "Nothing was recorded")


def test_a_webp_has_no_frame_that_browsers_would_slow_down(command):
    assert "at most 90 frames a second" in command(f"{FILM} --fps 120 -o x.webp").err
    with Image.open("x.webp") as film:
        film.load()
        assert film.info["duration"] == 11
