"""Options on the ratio wanted."""

from gearopt.request.options.option import Option, period, speed, switch
from gearopt.request.values import (
    range_of,
    within,
)
from gearopt.units import parse_ratio, parse_tolerance

RATIO = (
    Option("ratio", range_of(within(parse_ratio, 1e-12, 1e12)), "R", "Input speed over output speed."),
    switch("increase", "The ratio steps the speed up: 30 means 1:30."),
    Option("output_speed", range_of(speed), "N|A..B", "With --input-speed, in place of a ratio."),
    Option("input_period", period, "T", "Time for one turn of the input, such as 12h."),
    Option("output_period", range_of(period), "T", "Time for one turn of the output, such as 29.53d."),
)
PRECISION = (
    switch("exact", "The ratio must be met exactly."),
    Option("tolerance", parse_tolerance, "T", "1% and 3ppm are relative; a bare number is absolute. [1%]"),
    switch("closest", "Least ratio error first, then smallest."),
    switch("pareto", "List the whole trade-off of size against error."),
)
