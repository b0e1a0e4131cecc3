"""A gearbox of several speeds on a terminal, on a page, in a drawing and in a spreadsheet."""
