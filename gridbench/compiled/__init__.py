"""What every compiled kernel stands on: the decorators, their cache, random numbers, sorting."""
