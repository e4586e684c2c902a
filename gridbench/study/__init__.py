"""The flows behind the commands and Python: run, tune, merge, table, plot, score and export."""
