"""Scale drawings of a gearbox and free-body diagrams of its shafts, as SVG.

`solids` and `axles` model the gearbox in space, `projection` draws it as a camera sees it, `views` chooses
the cameras and what to dimension, `annotation` letters each view, and `sheet` sets the views out at one
scale. Points in a plane are complex numbers.
"""
