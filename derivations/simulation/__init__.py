"""Monte Carlo from the model alone. It imports no formula, so that it can disagree with them."""
