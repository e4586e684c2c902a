# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Fig. 6.
title: GrEA's IGD against grid divisions on DTLZ2

algorithms:
  - {name: grea, sbx: bounded, div: 5..50}
problems:
  - {name: DTLZ2, objectives: [3, 4, 5, 6, 8, 10, 12, 15]}
population: 100
evaluations: 30000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
tables:
  - {columns: setting}
