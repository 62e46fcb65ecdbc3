"""The law of one link: its state s, distance d, log loss L, log shadowing y, and log power t = y - L."""
