# Does a race find as good a div as the hand tuning of GrEA's paper? These are the 42 instances
# that the paper scores by IGD, with its budgets. The candidates span the values of its Table II.
title: GrEA with the div of its paper, with auto, and tuned by a race

algorithms:
  - name: grea
    label: GrEA-paper
    div:
      DTLZ1: {4: 10, 5: 10, 6: 10, 8: 10, 10: 11}
      DTLZ2: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ3: {4: 11, 5: 11, 6: 11, 8: 10, 10: 11}
      DTLZ4: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ5: {4: 35, 5: 29, 6: 14, 8: 11, 10: 11}
      DTLZ6: {4: 36, 5: 24, 6: 50, 8: 50, 10: 50}
      DTLZ7: {4: 9, 5: 8, 6: 6, 8: 5, 10: 4}
      DTLZ5IM: {i=3: 9, i=4: 10, i=5: 10, i=6: 10, i=7: 8, i=8: 8, i=9: 9}
  - {name: grea, label: GrEA-auto, div: auto}
  - {name: grea, label: GrEA-tuned, div: 4..50}
problems:
  - DTLZ
  - {name: DTLZ5IM, objectives: 10, i: 3..9}
objectives: [4, 5, 6, 8, 10]
population: 100
evaluations: {DTLZ1: 100000, DTLZ3: 100000, DTLZ6: 100000, default: 30000}
seeds: 30
indicators:
  - {name: igd, points: all}
tune: {runs: 200, per: instance}

cell: 1.271E-1 (2.5E-3)
control: GrEA-paper
ranks: true
