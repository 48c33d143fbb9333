"""Animated WebP. Pillow would hold every frame in memory, so it encodes them one by one."""

import io
import struct
from pathlib import Path
from typing import TYPE_CHECKING

from chaoslib.errors import check_limit
from chaoslib.saving.video.encoder import Encoder

if TYPE_CHECKING:
    from PIL import Image

FASTEST = 90  # frames a second; browsers show a frame of 10 ms or less for 100
_ANIMATED_WITH_ALPHA = b"\x12\0\0\0"


class Webp(Encoder):
    def __init__(self, draft: Path, size: tuple[int, int], fps: float) -> None:
        super().__init__(draft, size, min(fps, FASTEST))

    @classmethod
    def prepare(cls, size: tuple[int, int], fps: float) -> list[str]:
        return [f"A WebP plays at most {FASTEST} frames a second"] if fps > FASTEST else []

    def add(self, picture: "Image.Image") -> None:
        extent = b"".join(_three(side - 1) for side in self.size)
        if not self.count:
            self.file.write(b"RIFF....WEBP" + _chunk(b"VP8X", _ANIMATED_WITH_ALPHA + extent))
            self.file.write(_chunk(b"ANIM", bytes(6)))  # it loops
        picture.save(still := io.BytesIO(), "WEBP", quality=92, method=2)
        chunks = still.getvalue()[12:]
        chunks = chunks[18:] if chunks.startswith(b"VP8X") else chunks
        head = bytes(6) + extent + _three(self.delay(self.count, 1000)) + b"\2"  # no blending
        self.file.write(_chunk(b"ANMF", head + chunks))
        check_limit(self.file.tell(), 2**32 - 2, "bytes of WebP")

    def finish(self) -> None:
        length = self.file.tell() - 8
        self.file.seek(4)
        self.file.write(struct.pack("<I", length))
        super().finish()


def _three(number: int) -> bytes:
    return number.to_bytes(3, "little")


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)
