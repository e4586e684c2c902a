# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Table VII. The paper does not give DM's grid.
title: GrEA's grid divisions on six-objective DTLZ2
published: {paper: grea, tables: [7]}

algorithms:
  - {name: grea, sbx: bounded, div: [5, 7, 8, 9, 10, 12, 15, 20, 30, 50]}
problems:
  - {name: DTLZ2, objectives: 6}
population: 100
evaluations: 30000
seeds: 30
indicators:
  - {name: cm, points: all}
  - {name: dm, divisions: 3}
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
tables:
  - {name: table7, rows: indicator, columns: setting}
