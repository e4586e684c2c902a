# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Table VI.
# eps and div are those of Table II. The paper's cost matrices are unpublished; all runs here
# share one instance per row.
title: GrEA on MOTSP
published: {paper: grea, tables: [6]}

algorithms:
  - name: eps-moea
    eps:
      5: {tspcp=-0.4: 2.4, tspcp=-0.2: 1.9, tspcp=0: 1.4, tspcp=0.2: 0.95, tspcp=0.4: 0.6}
      10: {tspcp=-0.4: 6.5, tspcp=-0.2: 4.8, tspcp=0: 3.8, tspcp=0.2: 2.6, tspcp=0.4: 1.8}
  - poga
  - hype
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: {5: 126, 10: 55}
  - name: grea
    div:
      5: {tspcp=-0.4: 12, tspcp=-0.2: 11, tspcp=0: 11, tspcp=0.2: 11, tspcp=0.4: 10}
      10: {tspcp=-0.4: 11, tspcp=-0.2: 10, tspcp=0: 10, tspcp=0.2: 10, tspcp=0.4: 10}
problems:
  - {name: MOTSP, cities: 30, objectives: [5, 10], tspcp: [-0.4, -0.2, 0, 0.2, 0.4]}
population: 100
evaluations: 100000
seeds: 30
indicators:
  - {name: hv, reference: 22}

cell: 1.271E-1 (2.5E-3)
tables: [{name: table6}]
