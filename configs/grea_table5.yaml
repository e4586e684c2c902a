# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Table V.
# eps and div are those of Table II.
title: GrEA on DTLZ5(I,10)
published: {paper: grea, tables: [5]}

algorithms:
  - name: eps-moea
    eps: {i=3: 0.06, i=4: 0.12, i=5: 0.16, i=6: 0.2, i=7: 0.24, i=8: 0.25, i=9: 0.26}
  - poga
  - hype
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: 55
  - name: grea
    div: {i=3: 9, i=4: 10, i=5: 10, i=6: 10, i=7: 8, i=8: 8, i=9: 9}
parameters: {sbx: bounded}
problems:
  - {name: DTLZ5IM, objectives: 10, i: 3..9}
population: 100
evaluations: 30000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
tables: [{name: table5}]
