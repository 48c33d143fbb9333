"""Write docs/sketches.md from the sketches themselves: python -m tools.sketch_page"""

import inspect
from collections.abc import Iterator

from chaoslib import Sketch
from chaoslib.app import catalog
from chaoslib.app.play.player import Player
from chaoslib.keys import help_lines
from sketches import ASSETS

PAGE = ASSETS.parent / "docs/sketches.md"
HEAD = """\
<!-- Made by python -m tools.sketch_page. Edit the sketches, not this page. -->
# Sketches

The chapters are those of *Playing With Chaos*. Run a sketch with `python -m sketches.NAME`;
`--help` lists its parameters. Each also has the [common keys](using.md#keys), and some have
[more to tell](details.md).
"""


def page() -> str:
    kinds = catalog.in_order()
    lines = [HEAD, " · ".join(f"[{kind.sketch_name}](#{kind.sketch_name})" for kind in kinds), ""]
    for number, title in catalog.chapters.items():
        lines += [f"## {number}. {title}", ""]
        lines += [line for kind in kinds if int(kind.chapter) == number for line in _section(kind)]
    return "\n".join(lines)


def _section(kind: type[Sketch]) -> Iterator[str]:
    name = kind.sketch_name
    sketch = kind(size=(160, 90), seed=1)
    yield f"### {name}\n"
    yield f"[![{name}](../assets/thumbnails/{name}.webp)](../sketches/{name}.py)\n"
    yield f"{inspect.getdoc(inspect.getmodule(kind))}\n"
    for title, names in ("Presets", kind.presets), ("Opens", kind.readers):
        if names:
            yield f"{title}: {', '.join(f'`{each}`' for each in names)}.\n"
    changed = {param.help: f"`{name}`" for name, param in kind.parameters.items()}
    yield "| Keys | Parameter | Meaning |\n|---|---|---|"
    for keys, text in help_lines(Player(sketch).own_bindings):
        yield f"| `{keys.replace(' / ', '` / `')}` | {changed.get(text, '')} | {text} |"
    yield ""


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
