"""From a spec to runs.csv: plan the runs, make them, store them, score them."""
