"""Chaos Sketchbook: playgrounds for fractals and chaos.

python -m sketches                  the Mandelbrot set (`sketchbook` is the same command)
python -m sketches --list           every sketch
python -m sketches NAME [options]   one of them; add --help for its options
python -m sketches FILE [options]   a saved picture or a data file, in the sketch that it is for
"""

import sys
from pathlib import Path

import chaoslib as chaos
from chaoslib import catalog
from chaoslib.launch import plain_errors, serve
from chaoslib.options import first_file, parse_for_file
from chaoslib.palette_files import is_palette_file


def main() -> None:
    """Pick the sketch, and hand it the rest of the command line."""
    arguments = sys.argv[1:]
    with plain_errors():
        word = first_file(arguments)
        if word is None and {"-h", "--help"} & set(arguments):
            print(__doc__, end="")
        elif word is None and "--list" in arguments:
            for name in catalog.modules():
                print(f"{name:<12} {catalog.describe(catalog.find(name))}")
        elif word is None or is_palette_file(word):
            chaos.run(catalog.find("mandelbrot"), arguments)
        elif word in catalog.modules() or (Path(word).stem == word and not Path(word).is_file()):
            arguments.remove(word)
            chaos.run(catalog.find(word), arguments)
        else:
            serve(parse_for_file(Path(word), arguments))


if __name__ == "__main__":
    main()
