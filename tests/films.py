"""Films as arrays, read by programs other than the one that wrote them."""

import re
import subprocess

import imageio_ffmpeg
import numpy as np
from PIL import Image, ImageSequence


def load_film(path):
    """The frames, and the seconds that they last."""
    if str(path).endswith(".mp4"):
        line = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24"]
        exactly = ["-sws_flags", "accurate_rnd+full_chroma_int", "-"]
        read = subprocess.run(line + exactly, capture_output=True, check=True)
        header = r"Duration: 00:(\d+):([\d.]+).*?h264.*?yuv420p.*? (\d+)x(\d+)"
        minutes, seconds, *size = re.search(header, read.stderr.decode(), re.DOTALL).groups()
        frames = np.frombuffer(read.stdout, np.uint8).reshape(-1, int(size[1]), int(size[0]), 3)
        return frames, 60 * int(minutes) + float(seconds)
    with Image.open(path) as film:
        shown = [
            (np.array(frame.convert("RGB")), frame.info["duration"])
            for frame in ImageSequence.Iterator(film)
        ]
    return np.array([pixels for pixels, _ in shown]), sum(delay for _, delay in shown) / 1000


def difference(one, other):
    """The mean, in levels of 255."""
    return np.abs(one[..., :3].astype(int) - other[..., :3]).mean()
