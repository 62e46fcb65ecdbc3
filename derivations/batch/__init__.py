"""Running notebooks with papermill, sweeps, the site and the command line."""
