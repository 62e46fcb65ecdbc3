"""The law of one link: distance d, log path loss L, log shadowing y, and log power t = y - L."""
