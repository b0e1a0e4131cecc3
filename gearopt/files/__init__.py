"""Scenario, train, stock, lathe and result files, read as people and spreadsheets save them."""
