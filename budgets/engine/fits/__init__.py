"""Fits of a typed formula, and the way of any fit into a budget."""
