"""GIF. One palette serves the whole film, so its frames wait on disk until all have been seen."""

import struct
import tempfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from chaoslib.compute.arrays import Bytes
from chaoslib.compute.kernels import kernel
from chaoslib.saving.stills import on_paper
from chaoslib.saving.video.encoder import Encoder

if TYPE_CHECKING:
    from PIL import Image


FASTEST = 50  # frames a second; browsers slow a faster film right down
SAME = 255  # the transparent color, for pixels that have not changed
SEEN = 2000  # pixels of each frame, from which the palette is chosen
_LOOP_FOREVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"


class Gif(Encoder):
    def __init__(self, draft: Path, size: tuple[int, int], fps: float) -> None:
        super().__init__(draft, size, min(fps, FASTEST))
        self._spool = tempfile.TemporaryFile(dir=draft.parent)  # noqa: SIM115
        self._lengths: list[int] = []
        self._seen: list[Bytes] = []

    @classmethod
    def prepare(cls, size: tuple[int, int], fps: float) -> list[str]:
        return [f"A GIF plays at most {FASTEST} frames a second"] if fps > FASTEST else []

    def add(self, picture: "Image.Image") -> None:
        pixels = np.asarray(on_paper(picture)).reshape(-1, 3)
        some = pixels[np.random.default_rng(self.count).integers(len(pixels), size=20 * SEEN)]
        # Half are as they come and half are different colors, or a backdrop would take them all.
        distinct = np.unique(some, axis=0)
        self._seen += some[: SEEN // 2], distinct[:: len(distinct) // (SEEN // 2) + 1]
        self._lengths.append(self._spool.write(zlib.compress(pixels.data, 1)))

    def finish(self) -> None:
        from PIL import GifImagePlugin, Image

        seen = Image.fromarray(np.concatenate(self._seen)[None])
        palette = seen.quantize(SAME, Image.Quantize.MEDIANCUT, kmeans=1000)
        colors = bytes(palette.getpalette() or ())[: 3 * SAME]
        inks = np.frombuffer(colors, np.uint8).reshape(-1, 3).astype(np.int32)
        nearest = np.full(1 << 24, SAME, np.uint8)
        self.file.write(b"GIF89a" + struct.pack("<2H3B", *self.size, 0xF7, 0, 0))
        self.file.write(colors.ljust(768, b"\0") + _LOOP_FOREVER)
        self._spool.seek(0)
        last = None
        for number, length in enumerate(self._lengths):
            pixels = np.frombuffer(zlib.decompress(self._spool.read(length)), np.uint8)
            shown = _indexed(pixels, inks, nearest).reshape(self.size[::-1])
            is_mostly_same = last is not None and (shown == last).mean() > 0.5
            frame = Image.fromarray(
                np.where(shown == last, SAME, shown) if is_mostly_same else shown
            )
            delay = 10 * self.delay(number, 100)
            self.file.writelines(
                GifImagePlugin.getdata(frame, duration=delay, transparency=SAME, disposal=1)
            )
            last = shown
        self.file.write(b";")
        super().finish()

    def close(self) -> None:
        with self._spool:
            super().close()


@kernel
def _indexed(pixels: Bytes, inks: NDArray[np.int32], nearest: Bytes) -> Bytes:
    """Each pixel's nearest ink, which `nearest` remembers. Pillow's is up to four levels off."""
    shown = np.empty(len(pixels) // 3, np.uint8)
    for at in range(len(shown)):
        red = np.int32(pixels[3 * at])
        green = np.int32(pixels[3 * at + 1])
        blue = np.int32(pixels[3 * at + 2])
        color = red << 16 | green << 8 | blue
        least = 1 << 20
        for ink in range(len(inks) if nearest[color] == SAME else 0):
            off = (inks[ink, 0] - red) ** 2 + (inks[ink, 1] - green) ** 2
            if (off := off + (inks[ink, 2] - blue) ** 2) < least:
                nearest[color] = ink
                least = off
        shown[at] = nearest[color]
    return shown
