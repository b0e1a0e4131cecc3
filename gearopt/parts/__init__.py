"""Formulas for the parts round the gears: shafts, keys, bearings, housing and heat. `docs/parts.md` gives the sources.

Forces are in N, lengths in mm, moments in N·mm and stresses in MPa, unless a name says otherwise.
"""
