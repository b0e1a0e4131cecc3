"""The search where a box counts: the lightest or smallest whole gearbox, and bare gears that must fit a box.

A box is no sum over stages, but the slow stage settles most of it. So trains are built from their slow end, each
for one inside width of the box. What is chosen is measured as it is, and the stages to come by tables of floors.
A stage's `depth` is its place in that order.
"""
