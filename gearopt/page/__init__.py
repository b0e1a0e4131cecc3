"""The page that `gearopt serve` opens: a form for each task, made from the tables of options, and its answers."""
