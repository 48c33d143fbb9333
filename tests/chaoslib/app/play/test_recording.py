import time
from pathlib import Path

import numpy as np
import pygame

import chaoslib as chaos
from chaoslib.app.play import recording
from tests.films import load_film


class Slow(chaos.Sketch):
    """Takes longer over a frame than the frame lasts. Its gray counts the steps."""

    pace = chaos.Pace(speed=25)

    def update(self, steps):
        time.sleep(0.06)

    def draw(self, canvas):
        canvas.clear((self.steps % 256 / 255,) * 3)


def wait_for_frames(desk, count):
    while desk.worker.player.recording.count < count:
        desk.turn()


def test_no_frame_is_dropped_however_slow_the_sketch(opened, monkeypatch):
    monkeypatch.setattr(recording, "find_ffmpeg", lambda: None)
    desk = opened(Slow, "--size", "320x240")
    desk.press("v")
    wait_for_frames(desk, 12)
    desk.press("v")
    desk.worker.close()
    frames, seconds = load_film(*Path("screenshots").glob("*.gif"))
    assert set(np.diff(frames[:, 0, 0, 0].astype(int))) == {1}
    assert seconds == len(frames) / 25


def test_quitting_keeps_the_film(opened):
    desk = opened(Slow, "--size", "320x240")
    desk.press("v")
    wait_for_frames(desk, 3)
    pygame.event.post(pygame.Event(pygame.QUIT))
    desk.serve()
    assert len(load_film(*Path("screenshots").iterdir())[0]) >= 3
