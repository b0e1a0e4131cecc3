"""The assembly drawing of a whole gearbox: a section through its shafts, to scale.

`cuts` lays the shafts out in a plane. `housing`, `covers`, `shafts`, `bearings`, `wheels` and `planets` draw what
the plane cuts, as `marks` in millimetres. `callouts` and `balloons` letter a `section`, and `sheet` sets it beside an
`end_view`. Here y runs downwards throughout.
"""
