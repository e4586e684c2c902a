# The paper does not give HypE's reference point, nor say whether an inversion has the chance 1 / 30
# per position or per tour. This tries a far point, and an inversion in every tour.
title: GrEA and HypE read another way, on five-objective MOTSP
published: {paper: grea, tables: [6], reading: true}

algorithms:
  - {name: hype, label: hype far, reference: 200}
  - name: grea
    label: grea every tour
    mutation_probability: 1
    div: {tspcp=-0.4: 12, tspcp=0.4: 10, default: 11}
problems:
  - {name: MOTSP, cities: 30, objectives: 5, tspcp: [-0.4, -0.2, 0, 0.2, 0.4]}
population: 100
evaluations: 100000
seeds: 30
indicators:
  - {name: hv, reference: 22}

cell: 1.271E-1 (2.5E-3)
