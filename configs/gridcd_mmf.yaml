# Javadi, Ramirez-Atencia and Mostaghim, IEEE CEC 2020: Table II. The paper ran on PlatEMO.
title: Grid-based crowding distance on MMF
published: gridcd

algorithms:
  - nsga2-gr
  - nsga2-gr-cddec
  - nsga2-gr-cdobj
  - nsga2-gr-cdws
  - nsga2-cddec
  - nsga2-wscd
  - mo-ring-pso-scd
  - nsga2
parameters: {sbx: clipped, neighbours: 20}
suite: MMF
div: 20
population: 100
evaluations: 10000
seeds: 31
indicators: [igdx, psp, igd]

statistic: median
cell: matlab
test: best
marks: asterisk
tables:
  - {name: table2, rows: [problem, indicator]}
figures: [MMF1Z]
