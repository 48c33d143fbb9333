import errno
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from chaoslib import ChaosError
from chaoslib.saving import files


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_text_reads_the_same_however_it_was_saved(encoding, line_end):
    assert files.decode(f"café{line_end}1\x1a2".encode(encoding)) == "café\n1"


def test_a_failed_write_leaves_the_old_file_whole_and_no_litter():
    def fill_the_disk(file):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    old = Path("old.png")
    old.write_bytes(b"whole")
    with pytest.raises(ChaosError, match=r"cannot write old\.png: No space left"):
        files.write_file(old, fill_the_disk)
    with pytest.raises(ChaosError, match="No space left"):
        files.write_screenshot("fern", ".png", fill_the_disk)
    assert old.read_bytes() == b"whole"
    assert sorted(map(str, Path().rglob("*"))) == ["old.png", "screenshots"]


def test_screenshots_in_the_same_second_are_all_kept():
    def save(number):
        return files.write_screenshot("fern", ".png", lambda file: file.write(bytes([number])))

    with ThreadPoolExecutor(4) as pool:
        assert [path.read_bytes()[0] for path in pool.map(save, range(30))] == list(range(30))


def test_saving_through_a_link_keeps_the_link():
    Path("link.png").symlink_to("real.png")
    files.write_file(Path("link.png"), lambda file: file.write(b"new"))
    assert Path("link.png").is_symlink()
    assert Path("real.png").read_bytes() == b"new"
