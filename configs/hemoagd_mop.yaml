# Li, Deb and Zhang, IEEE CEC 2015: Table II. The budget follows from Table I's generation count,
# and the number of runs is not stated. The table fits the first author's MOP3, with factor 2.
title: HEMOA/GD on MOP
published: hemoagd

algorithms:
  - {name: hemoa-gd, alpha: 0.3}
  - {name: nsga2, crossover_probability: 0.9}
  - {name: ibea, indicator: hypervolume, kappa: 0.05, crossover_probability: 0.9}
  - {name: moead-de, dra: true, replacements: 2}
  - {name: moead-m2m, groups: {2: 10, 3: 17}}
parameters: {sbx: bounded, neighbours: 20, f: 0.5, cr: 1}
problems: [MOP1, MOP2, {name: MOP3, g_factor: 2}, MOP4, MOP5, MOP6, MOP7]
population: {2: 100, 3: 300}
evaluations: 300000
seeds: 30
indicators:
  - {name: igd, points: all}
  - {name: hv, reference: 2}

cell: {igd: 3.645E-1(4.19E-3), hv: 3.0772(1.11E-2)}
control: hemoa-gd
marks: dagger
tables:
  - {name: table2, rows: [problem, indicator]}
figures: [MOP1, MOP6]
