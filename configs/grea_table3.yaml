# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Table III.
# eps and div are those of Table II, by problem and number of objectives.
title: GrEA on DTLZ2, DTLZ4, DTLZ5 and DTLZ7
published: {paper: grea, tables: [3]}

algorithms:
  - name: eps-moea
    eps:
      DTLZ2: {4: 0.1312, 5: 0.1927, 6: 0.2340, 8: 0.2900, 10: 0.3080}
      DTLZ4: {4: 0.1312, 5: 0.1927, 6: 0.2340, 8: 0.2900, 10: 0.3080}
      DTLZ5: {4: 0.0420, 5: 0.0785, 6: 0.1100, 8: 0.1272, 10: 0.1288}
      DTLZ7: {4: 0.1050, 5: 0.1580, 6: 0.1500, 8: 0.2250, 10: 0.5600}
  - poga
  - hype
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: {4: 120, 5: 126, 6: 126, 8: 120, 10: 55}
  - name: grea
    div:
      DTLZ2: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ4: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ5: {4: 35, 5: 29, 6: 14, 8: 11, 10: 11}
      DTLZ7: {4: 9, 5: 8, 6: 6, 8: 5, 10: 4}
parameters: {sbx: bounded}
problems: [DTLZ2, DTLZ4, DTLZ5, DTLZ7]
objectives: [4, 5, 6, 8, 10]
population: 100
evaluations: 30000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
tables: [{name: table3}]
figures: [DTLZ2]
