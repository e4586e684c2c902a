"""Benchmark problems, one file per suite, and problems written in Python."""
