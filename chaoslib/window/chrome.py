"""The keys that belong to the window itself. They work however busy the sketch is."""

from chaoslib.keys import bindings_of, on_key


class Chrome:
    """What the user has asked of the window."""

    def __init__(self) -> None:
        self.helping = self.fullscreen = self.pasting = self.closing = False
        self.bindings = bindings_of(self)

    @on_key("ctrl+v")
    def paste(self) -> None:
        """Paste rules, a table or a pattern."""
        self.pasting = True

    @on_key("h", "?", "f1")
    def toggle_help(self) -> None:
        """Show or hide this help."""
        self.helping = not self.helping

    @on_key("f")
    def toggle_fullscreen(self) -> None:
        """Full screen."""
        self.fullscreen = not self.fullscreen

    @on_key("esc")
    def back(self) -> None:
        """Leave the help, or full screen."""
        self.fullscreen &= self.helping
        self.helping = False

    @on_key("q")
    def close(self) -> None:
        """Quit."""
        self.closing = True
