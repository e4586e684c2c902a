"""The algorithms: one file each, holding its parameters and its main loop."""
