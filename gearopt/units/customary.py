"""US units as floats, for the formulas and tables that are published in them."""

from gearopt.units.quantities import MM_PER_INCH

INCH_MM = float(MM_PER_INCH)
INCH_M = float(MM_PER_INCH / 1000)
MICROINCH_UM = INCH_M
FT_MIN_PER_M_S = 60 / 0.3048
MPA_PER_PSI = 0.006894757
N_PER_LBF = 4.4482216
J_PER_FT_LBF = 1.3558179
