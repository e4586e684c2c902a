# Li, Deb and Zhang, IEEE CEC 2015: Table II, with the settings that it evidently had. The column of
# MOEA/D-M2M fits its own authors' MATLAB release, whose problems and budgets differ from the other
# columns'. These were chosen to fit the table. docs/replication.md has the evidence.
title: HEMOA/GD as its authors evidently ran it
published: {paper: hemoagd, as_run: true}

algorithms:
  - {name: hemoa-gd, alpha: 0.3}
  - {name: nsga2, crossover_probability: 0.9}
  - {name: ibea, indicator: hypervolume, kappa: 0.05, crossover_probability: 0.9}
  - {name: moead-de, dra: true, replacements: 2}
  - {name: moead-m2m, groups: {2: 10, 3: 17}}
parameters: {sbx: bounded, neighbours: 20, f: 0.5, cr: 1}
problems:
  - {name: MOP1, algorithms: &java [hemoa-gd, nsga2, ibea, moead-de]}
  - {name: MOP1, algorithms: moead-m2m, half_g: true}
  - MOP2
  - {name: MOP3, algorithms: *java, g_factor: 2}
  - {name: MOP3, algorithms: moead-m2m, g_factor: 10}
  - MOP4
  - MOP5
  - {name: MOP6, algorithms: *java}
  - {name: MOP6, algorithms: moead-m2m, evaluations: 900000}
  - {name: MOP7, algorithms: *java}
  - {name: MOP7, algorithms: moead-m2m, evaluations: 900000}
population: {2: 100, 3: 300}
evaluations: 300000
seeds: 30
indicators:
  - {name: igd, points: all}
  - {name: hv, reference: 2}

cell: {igd: 3.645E-1(4.19E-3), hv: 3.0772(1.11E-2)}
tables:
  - {name: table2, rows: [problem, indicator]}
