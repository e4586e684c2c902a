# The paper does not say what its grid spans. gridcd_mmf takes each front; this takes the bounds.
title: Grid-based crowding distance on a grid over the bounds
published: {paper: gridcd, reading: true}

algorithms: [nsga2-gr, nsga2-gr-cddec, nsga2-gr-cdobj, nsga2-gr-cdws]
parameters: {sbx: clipped, neighbours: 20, extent: bounds}
suite: MMF
div: 20
population: 100
evaluations: 10000
seeds: 31
indicators: [igdx, psp, igd]

statistic: median
cell: matlab
tables:
  - {rows: [problem, indicator]}
