"""A method: named tests around a budget, the figures that join them, and the tables that state them."""
