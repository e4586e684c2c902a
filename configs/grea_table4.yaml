# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Table IV.
# eps and div are those of Table II, by problem and number of objectives.
title: GrEA on DTLZ1, DTLZ3 and DTLZ6
published: {paper: grea, tables: [4]}

algorithms:
  - name: eps-moea
    eps:
      DTLZ1: {4: 0.0520, 5: 0.0590, 6: 0.0554, 8: 0.0549, 10: 0.0565}
      DTLZ3: {4: 0.1385, 5: 0.2000, 6: 0.2270, 8: 0.1567, 10: 0.8500}
      DTLZ6: {4: 0.1200, 5: 0.3552, 6: 0.7500, 8: 1.1500, 10: 1.4500}
  - poga
  - hype
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: {4: 120, 5: 126, 6: 126, 8: 120, 10: 55}
  - name: grea
    div:
      DTLZ1: {4: 10, 5: 10, 6: 10, 8: 10, 10: 11}
      DTLZ3: {4: 11, 5: 11, 6: 11, 8: 10, 10: 11}
      DTLZ6: {4: 36, 5: 24, 6: 50, 8: 50, 10: 50}
parameters: {sbx: bounded}
problems: [DTLZ1, DTLZ3, DTLZ6]
objectives: [4, 5, 6, 8, 10]
population: 100
evaluations: 100000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
tables: [{name: table4}]
