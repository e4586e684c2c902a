"""The published cells and claims, beside ours."""
