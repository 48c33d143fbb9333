"""pygame's key events, as the names that bindings use."""

import pygame

_RENAMED = {"escape": "esc", "return": "enter", "page up": "pageup", "page down": "pagedown"}
# The keys on which other alphabets put letters: what they type in the US, and with shift.
_SYMBOLS = {
    pygame.KSCAN_LEFTBRACKET: "[{",
    pygame.KSCAN_RIGHTBRACKET: "]}",
    pygame.KSCAN_COMMA: ",<",
    pygame.KSCAN_PERIOD: ".>",
    pygame.KSCAN_SEMICOLON: ";:",
    pygame.KSCAN_APOSTROPHE: "'\"",
    pygame.KSCAN_GRAVE: "`~",
    pygame.KSCAN_BACKSLASH: "\\|",
    pygame.KSCAN_SLASH: "/?",
}


def pressed_key(event: pygame.Event) -> str:
    """The name of a key that went down. Symbols go by what they type, so any layout works."""
    ctrl = event.mod & (pygame.KMOD_CTRL | pygame.KMOD_GUI)
    alt, shift = event.mod & pygame.KMOD_LALT, event.mod & pygame.KMOD_SHIFT
    typed = event.unicode.lower() if event.unicode.isprintable() else ""
    letter = typed or (chr(event.key) if 0x80 <= event.key < 0x3000 else "")  # ctrl types nothing
    if letter.isalpha() and not letter.isascii():  # another alphabet: go by place
        if 0 <= event.scancode - pygame.KSCAN_A < 26:
            typed = chr(ord("a") + event.scancode - pygame.KSCAN_A)
        elif event.scancode in _SYMBOLS:
            typed = _SYMBOLS[event.scancode][bool(shift)]
    name = pygame.key.name(event.key).lower()
    key = typed.strip() or (name[1:-1] if len(name) == 3 and name[0] == "[" else name)  # the keypad
    key = "+" if key == "=" else _RENAMED.get(key, key)
    if len(key) == 1 and not key.isalpha():
        shift = False  # it may be how the symbol is typed, and so may AltGr
        if typed and (alt or event.mod & pygame.KMOD_RALT):
            ctrl = alt = False
    held = {"ctrl+": ctrl, "alt+": alt, "shift+": shift}
    return "".join(prefix for prefix, is_held in held.items() if is_held) + key
