# The paper's cost matrices are unpublished. This shows how much the hypervolume depends on them.
title: GrEA on ten instances of five-objective MOTSP
published: {paper: grea, tables: [6], reading: true}

algorithms:
  - {name: grea, div: 11}
problems:
  - {name: MOTSP, cities: 30, objectives: 5, tspcp: 0, instance: 1..10}
population: 100
evaluations: 100000
seeds: 30
indicators:
  - {name: hv, reference: 22}

cell: 1.271E-1 (2.5E-3)
