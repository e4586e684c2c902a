# The paper does not give HypE's reference point, MSOPS's scaling or the form of SBX. This tries
# other choices for each, on the problems of Table III.
title: GrEA, HypE and MSOPS read another way
published: {paper: grea, tables: [3], reading: true}

algorithms:
  - {name: hype, label: hype adaptive, reference: adaptive}
  - {name: hype, label: hype far, reference: 200}
  - {name: msops, label: msops raw, scoring: raw}
  - name: grea
    label: grea clipped
    sbx: clipped
    div:
      DTLZ2: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ4: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ5: {4: 35, 5: 29, 6: 14, 8: 11, 10: 11}
      DTLZ7: {4: 9, 5: 8, 6: 6, 8: 5, 10: 4}
problems: [DTLZ2, DTLZ4, DTLZ5, DTLZ7]
objectives: [4, 5, 6, 8, 10]
population: 100
evaluations: 30000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 1.271E-1 (2.5E-3)
