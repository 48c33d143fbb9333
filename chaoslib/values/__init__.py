"""Values as people type them. Options, the panel, recipes and files share these readers."""

from chaoslib.values.numbers import Number, check_range, to_decimal, to_float, to_int
from chaoslib.values.points import to_complex, to_decimals, to_point
from chaoslib.values.sizes import PrintSize, to_size

__all__ = [
    "Number",
    "PrintSize",
    "check_range",
    "to_complex",
    "to_decimal",
    "to_decimals",
    "to_float",
    "to_int",
    "to_point",
    "to_size",
]
