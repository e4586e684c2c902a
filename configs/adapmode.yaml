# Li, Fialho and Kwong, LION 5, 2011: the hypervolumes of Table 1. The paper gives no reference
# points, and no numbers of objectives or variables. These points and three objectives fit its
# values, and the variables are the usual ones.
title: Adap-MODE on ZDT and DTLZ
published: adapmode

algorithms:
  - {name: nsga2, crossover_probability: 0.9}
  - {name: gde3, cr: 0.5, f: 1}
  - adap-mode
problems:
  - ZDT1
  - ZDT2
  - ZDT3
  - ZDT4
  - ZDT6
  - {name: DTLZ1, indicators: [{name: hv, reference: 1}]}
  - DTLZ2
  - DTLZ3
  - DTLZ4
  - DTLZ5
  - DTLZ6
  - {name: DTLZ7, indicators: [{name: hv, reference: [2, 2, 7]}]}
objectives: 3
population: 100
evaluations: {ZDT: 30000, DTLZ: 50000}
seeds: 50
indicators: [{name: hv, reference: 2}]

cell: 3.66193 (3.15e-5)
control: adap-mode
tables: [{name: table1}]
figures: [ZDT3, DTLZ2]
