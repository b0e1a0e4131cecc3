"""What the user asks for: frozen, validated once, in exact fractions."""
