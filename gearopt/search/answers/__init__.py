"""From solutions to a result: verified designs, what is proven, and why there is none."""
