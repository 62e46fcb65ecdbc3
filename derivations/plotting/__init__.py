"""One style for every picture, and how a figure and its data are saved."""
