"""What the user's own rules mean for the candidates of each stage."""
