"""pygame_gui's look, to match the rest of the window."""

import warnings
from typing import Any

import pygame_gui

from chaoslib.app.window.hud import ACCENT, BRIGHT, DIM

PAPER, WELL, RAISED, LIT = "#12141e", "#1f2332", "#2c3247", "#3b4360"


def new_manager(size: tuple[int, int], scale: float) -> pygame_gui.UIManager:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about fonts that were not loaded in advance
        manager = pygame_gui.UIManager(size, theme(scale), False)
    manager.mouse_pos_scale_factor = [scale, scale]
    return manager


def theme(scale: float) -> dict[str, Any]:
    """The theme for a screen with so many pixels to a point."""
    accent, bright, dim = ("#" + bytes(color).hex() for color in (ACCENT, BRIGHT, DIM))
    colors = {"normal_bg": WELL, "hovered_bg": RAISED, "active_bg": LIT, "selected_bg": LIT}
    colors |= {"dark_bg": WELL, "disabled_dark_bg": PAPER, "disabled_text": dim}
    colors |= {"normal_text": bright, "selected_text": accent, "text_cursor": accent}
    font = {"name": "noto_sans", "size": round(12 * scale)}
    flat = {"border_width": 0, "shadow_width": 0, "enable_arrow_buttons": 0}
    flat |= {
        "shape_corner_radius": round(4 * scale),
        "text_horiz_alignment_padding": round(6 * scale),
    }

    def block(colors: dict[str, str], **misc: object) -> dict[str, Any]:
        settings = {**flat, "shape": "rounded_rectangle", **misc}
        return {"colours": colors, "font": font, "misc": {k: str(v) for k, v in settings.items()}}

    knob = block({"normal_bg": accent, "hovered_bg": bright, "active_bg": bright})
    return {
        "defaults": {"colours": colors},
        "button": block({}),
        "drop_down_menu": block({}),
        "drop_down_menu.#selected_option": block({}, text_horiz_alignment="left"),
        "selection_list": block({"dark_bg": RAISED}, list_item_height=round(22 * scale)),
        "selection_list.@selection_list_item": block(
            {"normal_bg": RAISED, "hovered_bg": LIT}, text_horiz_alignment="left", shape="rectangle"
        ),
        "text_entry_line": block({}, padding=f"{round(5 * scale)},{round(scale)}"),
        "text_entry_box": {
            **block({"selected_bg": LIT}, padding=f"{round(6 * scale)},{round(5 * scale)}"),
            "font": {"name": "noto_sans", "size": round(14 * scale)},
        },
        "horizontal_slider": block({}, sliding_button_width=round(12 * scale)),
        "horizontal_slider.#sliding_button": knob,
        "vertical_scroll_bar": block({"dark_bg": PAPER}, shape="rectangle"),
    }
