# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Fig. 4.
title: IGD against evaluations on ten-objective DTLZ2

algorithms:
  - name: eps-moea
    eps: 0.308
  - poga
  - hype
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: 55
  - name: grea
    div: 8
parameters: {sbx: bounded}
problems:
  - {name: DTLZ2, objectives: 10}
population: 100
evaluations: 30000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
trajectory: 1000
