"""The size of US units in SI ones, for examples that are printed in them."""

from math import pi

INCH, LBF, PSI, HP, FT_MIN = 25.4, 4.448222, 0.006894757, 745.6999, 0.00508


def torque_nm(horsepower, rpm):
    return horsepower * HP / (rpm * pi / 30)
