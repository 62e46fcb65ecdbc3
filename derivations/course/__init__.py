"""What a lecturer hands out: copies, assignments, the site and the book."""
