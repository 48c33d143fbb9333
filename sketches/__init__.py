"""The playgrounds, a module each: `python -m sketches.NAME`."""

from pathlib import Path

from chaoslib import catalog

# The wheel keeps the assets in this package; a checkout keeps them beside it.
_HERE = Path(__file__).parent
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"

catalog.add_package(__name__)
catalog.icon = ASSETS / "icon.png"
