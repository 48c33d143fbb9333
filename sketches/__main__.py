"""Chaos Sketchbook: playgrounds for fractals and chaos.

python -m sketches                  the Mandelbrot set (`sketchbook` is the same command)
python -m sketches --list           every sketch
python -m sketches NAME [options]   one of them; add --help for its options
python -m sketches FILE [options]   a saved picture, as the live sketch that made it
"""

import sys
from pathlib import Path

import chaoslib as chaos
from chaoslib import catalog
from chaoslib.files import explained
from chaoslib.launch import plain_errors
from chaoslib.options import first_file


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
        elif word is None:
            chaos.run(catalog.find("mandelbrot"), arguments)
        elif word in catalog.modules() or (Path(word).stem == word and not Path(word).is_file()):
            arguments.remove(word)
            chaos.run(catalog.find(word), arguments)
        else:
            name = chaos.load_recipe(word).sketch
            with explained("open", Path(word)):
                sketch = catalog.find(name)
            chaos.run(sketch, arguments)


if __name__ == "__main__":
    main()
