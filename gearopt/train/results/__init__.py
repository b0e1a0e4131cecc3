"""What an analysis or a search returns, and its form in JSON."""
