"""Users' own rules, such as `driven1 + driver2 >= 85`: their grammar and their meaning."""
