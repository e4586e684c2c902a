"""Several studies as one. Runs of the very same setup pool; setups that differ never share a cell.

It needs only runs.csv and the manifest, unless pooled fronts must be scored again.
"""
