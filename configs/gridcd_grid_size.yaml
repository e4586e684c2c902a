# Javadi, Ramirez-Atencia and Mostaghim, IEEE CEC 2020: the grid-size study of Section IV,
# which the paper describes without numbers.
title: Grid size of the grid-based crowding distance

algorithms: [nsga2-gr, nsga2-gr-cddec, nsga2-gr-cdobj, nsga2-gr-cdws]
parameters: {sbx: clipped, neighbours: 20}
suite: MMF
div: [1, 5, 10, 15, 20, 25, 30, 35, 40]
population: 100
evaluations: 10000
seeds: 31
indicators: [igdx]

statistic: median
cell: matlab
ranks: true
tables:
  - {rows: [problem, algorithm], columns: setting}
