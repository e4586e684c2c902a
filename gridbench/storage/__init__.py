"""A study's folder: its stored runs, runs.csv and manifest."""
