# Do the grid methods hold up against today's many-objective algorithms?
# All have the same population, which is a lattice size, and their default settings but for
# `normalize`: grids are free of the objectives' scales, and the rivals should be so too.
title: Grid methods and today's rivals on WFG and MaF

algorithms:
  - nsga2
  - nsga3
  - rvea
  - spea2-sde
  - age-moea
  - vaea
  - ar-moea
  - pesa2-dgg
  - grea
  - {name: grea, label: GrEA-auto, div: auto}
suite: [WFG, MAF]
objectives: [3, 5, 10]
population: {3: 91, 5: 126, 10: 110}
evaluations: 30000
seeds: 30
normalize: true
indicators:
  - {name: igd_plus, normalize: true}
  - hv_normalized

statistic: median
control: GrEA-auto
holm: true
ranks: true
figures: [WFG4, MAF1]
