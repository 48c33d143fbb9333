"""Reading a command line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from chaoslib import book, catalog
from chaoslib.errors import ChaosError, unknown
from chaoslib.files import explained
from chaoslib.keys import key_name
from chaoslib.opening import Opened, open_file
from chaoslib.palette_files import is_palette_file, load_palette
from chaoslib.params import TRUTHS, Param
from chaoslib.request import Filming, Request
from chaoslib.sketch import Sketch
from chaoslib.usage import COMMON, SHORT, help_for, option_of
from chaoslib.values import to_int, to_size

_DPI, _FPS = Param(0.0, 1, 10_000, name="dpi"), Param(0.0, 0.01, 240, name="fps")
_FRAMES, _ANTIALIAS = Param(0, 1, 100_000, name="frames"), Param(0, 1, 16, name="antialias")


def parse(kind: type[Sketch], arguments: Sequence[str], opened: Opened | None = None) -> Request:
    """Read a sketch's command line, and the file that it names unless that is `opened`."""
    counts = {name: len(values.split()) for name, (values, _) in COMMON.items()}
    counts |= {option_of(name): 1 for name in kind.parameters}
    counts["--antialias"] = 1
    switches = [option_of(name) for name, param in kind.parameters.items() if param.kind == "bool"]
    given: dict[str, Any] = {}
    files, outputs, sweeps = [], [], []
    for option, values in _words(arguments, switches):
        if not option:
            files += values
        elif option not in counts:
            raise unknown("option", option, counts)
        elif len(values) != counts[option]:
            wanted = {0: "no value", 1: "a value"}.get(counts[option], f"{counts[option]} values")
            raise ChaosError(f"{option} takes {wanted}")
        elif option == "--output":
            outputs.append(Path(values[0]))
        elif option == "--animate":
            sweeps += values
        else:
            given[option[2:].replace("-", "_")] = values[0] if len(values) == 1 else values
    if "help" in given:
        print(help_for(kind), end="")
        raise SystemExit
    for name in filter(is_palette_file, files):
        given.setdefault("palette", name)
    files = [name for name in files if not is_palette_file(name)]
    for name, param in kind.parameters.items():
        if param.kind == "palette" and is_palette_file(given.get(name)):
            given[name] = load_palette(given[name])
    if "antialias" in given and "antialias" not in kind.parameters:
        _ANTIALIAS.parse(given.pop("antialias"))  # shapes and points are smooth without it
    if len(files) > 1:
        raise ChaosError(f"one file at a time, please: got {' and '.join(files)}")

    file = Path(files[0]) if files else None
    if "entry" in given and not file:
        raise ChaosError("--entry needs a FILE to take the entry from")
    entry = given.pop("entry", None)
    opened = opened or (_open(file, kind, entry) if file else None)
    saved_size = opened.recipe.size if opened else None
    return Request(
        kind,
        file,
        opened,
        size=to_size(given.pop("size")) if "size" in given else saved_size,
        keys=[key_name(key) for key in given.pop("keys", "").split()],
        steps=to_int(given.pop("steps"), "steps", 0, kind.pace.most) if "steps" in given else None,
        outputs=outputs,
        json=given.pop("json", None) is not None,
        list=given.pop("list", None) is not None,
        dimension=given.pop("dimension", None) is not None,
        watch=given.pop("watch", None) is not None,
        dpi=_DPI.parse(given.pop("dpi")) if "dpi" in given else 0,
        filming=Filming(
            _FRAMES.parse(given.pop("frames")) if "frames" in given else None,
            _FPS.parse(given.pop("fps")) if "fps" in given else None,
            sweeps,
            given.pop("fly", None) is not None,
            given.pop("scheduler", None),
        ),
        settings=given,
    )


def parse_script(arguments: Sequence[str]) -> Request:
    """A script with no sketch takes only --keys and --output. Other words are its own business."""
    ours = [
        (option, *values)
        for option, values in _words(arguments)
        if option in ("--keys", "--output")
    ]
    request = parse(book.Page, [word for words in ours for word in words])
    request.size = book.size()
    return request


def parse_gallery(arguments: Sequence[str]) -> Request:
    """With no sketch named there is the gallery, which takes only --size and --output."""
    for option, values in _words(arguments):
        if option not in ("--size", "--output"):
            cure = f"python -m sketches {next(iter(catalog.modules()))} {option or values[0]}"
            raise ChaosError(f"{option or values[0]} needs a sketch, as in: {cure}")
    return replace(parse(Sketch, arguments), gallery=True)


def first_file(arguments: Sequence[str]) -> str | None:
    """The first word that belongs to no option, whatever the sketch."""
    return next((values[0] for option, values in _words(arguments) if not option), None)


def parse_for_file(file: Path, arguments: Sequence[str]) -> Request:
    """Read a command line that leaves it to its file to say which sketch it is for."""
    entries = [values for option, values in _words(arguments) if option == "--entry" and values]
    opened = _open(file, None, entries[-1][0] if entries else None)
    return parse(opened.kind, arguments, opened)


def _open(file: Path, kind: type[Sketch] | None, entry: str | None) -> Opened:
    opened = open_file(file, kind)
    with explained("open", file):
        opened = opened if entry is None else opened.at(entry)
    if kind and opened.kind is not kind:
        owner, cure = opened.kind.sketch_name, f"open it with: python -m sketches {file}"
        raise ChaosError(f"{entry or file} is for {owner!r}, not {kind.sketch_name}; {cure}")
    return replace(opened, entries=opened.presets) if kind else opened


def _words(
    arguments: Sequence[str], switches: Sequence[str] = ()
) -> Iterator[tuple[str, list[str]]]:
    """Options with their values, and files under no option.

    argparse is no use here: it takes values such as -1e-5 and -0.75+0.11i for options.
    """
    words = list(arguments)
    while words:
        word = words.pop(0)
        if not word.startswith("-"):
            yield "", [word]
            continue
        name, joined, value = word.partition("=")
        option = SHORT.get(name, name).replace("_", "-")
        values = [value] if joined else []
        if option.replace("--no-", "--", 1) in switches and not joined:
            spelled_out = option in switches and words and words[0].lower() in TRUTHS
            values = [words.pop(0) if spelled_out else str(option in switches)]
            option = option if option in switches else option.replace("--no-", "--", 1)
        count = len(COMMON[option][0].split()) if option in COMMON else 1
        while len(values) < count and words and not is_option(words[0]):
            values.append(words.pop(0))
        yield option, values


def is_option(word: str) -> bool:
    """Whether a word would be taken for an option, and not for a value."""
    return word in SHORT or (word.startswith("--") and word[2:3].islower())
