"""MP4, through ffmpeg."""

import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from chaoslib.errors import ChaosError
from chaoslib.saving.stills import on_paper
from chaoslib.saving.video.encoder import Encoder
from chaoslib.saving.video.ffmpeg import X264, encoder_of, find_ffmpeg, programs

if TYPE_CHECKING:
    from PIL import Image

# Players want even sides and yuv420p, and take BT.709's colors for granted. Newer versions of
# ffmpeg tag the file as the filters tag its frames, and older ones as the options say.
_FILTERS = (
    "scale=out_color_matrix=bt709:flags=area+accurate_rnd,format=yuv420p,"
    "setparams=color_primaries=bt709:color_trc=bt709:colorspace=bt709"
)
_OUTPUT = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -movflags +faststart -f mp4 -y"
BITS_A_PIXEL = 0.3  # for an encoder that cannot be asked for a quality
CREATE_NEW_PROCESS_GROUP = 0x200


class Mp4(Encoder):
    def __init__(self, draft: Path, size: tuple[int, int], fps: float) -> None:
        super().__init__(draft, size, fps)
        self.file.close()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (a pipe that filled up would hang it)
        source = f"-v error -f rawvideo -pix_fmt rgb24 -s {_even(size)} -framerate {fps} -i -"
        program = find_ffmpeg() or "ffmpeg"
        encoder = encoder_of(program) or X264
        bits = max(int(BITS_A_PIXEL * size[0] * size[1] * fps), 500_000)
        quality = "-preset veryfast -crf 17" if encoder == X264 else f"-b:v {bits}"
        options = f"{source} -vf {_FILTERS} -c:v {encoder} {quality} {_OUTPUT}"
        # In our process group, Ctrl-C would reach it and cut the film short.
        is_windows = sys.platform == "win32"
        self._process = subprocess.Popen(
            [program, *options.split(), draft.absolute()],
            stdin=subprocess.PIPE,
            stdout=self._log,
            stderr=self._log,
            start_new_session=not is_windows,
            creationflags=CREATE_NEW_PROCESS_GROUP if is_windows else 0,
        )

    @classmethod
    def prepare(cls, size: tuple[int, int], fps: float) -> list[str]:
        if not find_ffmpeg():
            found = next(programs(), None)
            lack = (
                f"an encoder of H.264, which {found} lacks; put another"
                if found
                else "ffmpeg; put it"
            )
            raise ChaosError(f'MP4 needs {lack} on PATH, or in a clone run: pip install ".[video]"')
        is_odd = any(side % 2 for side in size)
        return [f"MP4 needs even sides, so the film is {_even(size)}"] if is_odd else []

    def add(self, picture: "Image.Image") -> None:
        pixels = np.asarray(on_paper(picture))
        width, height = self.size
        if width % 2 or height % 2:
            pixels = np.pad(pixels, [(0, height % 2), (0, width % 2), (0, 0)], "edge")
        assert self._process.stdin
        try:
            self._process.stdin.write(pixels.data)
        except OSError:
            raise self._failure() from None

    def finish(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        if self._process.wait() or self._log.tell():  # some versions exit with 0 on a full disk
            raise self._failure()

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._log, self._process:
            pass

    def _failure(self) -> ChaosError:
        code = self._process.wait()
        self._log.seek(0)
        said = self._log.read(2000).decode(errors="replace").strip().partition("\n")[0]
        return ChaosError(f"ffmpeg failed: {said or f'it ended with code {code}'}")


def _even(size: tuple[int, int]) -> str:
    return "x".join(str(side + side % 2) for side in size)
