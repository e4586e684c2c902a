# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Fig. 5.
title: Hypervolume against evaluations on five-objective MOTSP

algorithms:
  - name: eps-moea
    eps: 1.9
  - poga
  - hype
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: 126
  - name: grea
    div: 11
problems:
  - {name: MOTSP, cities: 30, objectives: 5, tspcp: -0.2}
population: 100
evaluations: 100000
seeds: 30
indicators:
  - {name: hv, reference: 22}

cell: 1.271E-1 (2.5E-3)
trajectory: 5000
