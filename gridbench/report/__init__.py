"""Statistics, tables, the comparison with the papers, figures and the HTML report."""
