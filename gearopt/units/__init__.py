"""Values as people type them, read into exact fractions, and quantities as people read them.

Every parser takes text or a number and raises `InputError` on anything it cannot read. The
message names the value and the fix; the caller adds the field with `errors.concerning`.
"""

from gearopt.units.display import convert, show, show_box, show_number, unit_name
from gearopt.units.lists import Range, parse_box, parse_range, split_list
from gearopt.units.numbers import parse_count, parse_number, parse_ratio, parse_tolerance
from gearopt.units.quantities import MM_PER_INCH, parse_positive, parse_quantity
from gearopt.units.words import normal_key, parse_choice, parse_flag, quoted

__all__ = [
    "MM_PER_INCH",
    "Range",
    "convert",
    "normal_key",
    "parse_box",
    "parse_choice",
    "parse_count",
    "parse_flag",
    "parse_number",
    "parse_positive",
    "parse_quantity",
    "parse_range",
    "parse_ratio",
    "parse_tolerance",
    "quoted",
    "show",
    "show_box",
    "show_number",
    "split_list",
    "unit_name",
]
