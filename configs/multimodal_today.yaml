# Does grid-based crowding hold up against today's multimodal algorithms?
# As is the custom, a problem of n variables gets a population of 100 n and 5,000 n evaluations.
# All have their default settings, and SBX as PlatEMO does it.
title: Grid-based crowding and today's rivals on 25 multimodal problems

algorithms:
  - nsga2
  - dn-nsga2
  - mo-ring-pso-scd
  - cpdea
  - hrea
  - nsga2-gr
  - nsga2-gr-cddec
parameters: {sbx: clipped}
suite: MMF-ALL
population: {MMF13: 300, OMNI-TEST: 300, 3: 300, default: 200}
evaluations: {MMF13: 15000, OMNI-TEST: 15000, 3: 15000, default: 10000}
seeds: 11
indicators: [igdx, igd]

statistic: median
control: nsga2-gr-cddec
holm: true
ranks: true
figures: [MMF1E, SYM-PART-ROTATED]
