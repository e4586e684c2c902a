# Li, Deb and Zhang, IEEE CEC 2015: Fig. 9, where div = floor(alpha x population).
title: HEMOA/GD's IGD against grid divisions

algorithms:
  - {name: hemoa-gd, alpha: [0.1, 0.3, 0.5, 0.7, 0.9, 1, 1.5, 2, 3]}
problems: [MOP1, MOP2, {name: MOP3, g_factor: 2}, MOP4, MOP5, MOP6, MOP7]
population: {2: 100, 3: 300}
evaluations: 300000
seeds: 30
indicators:
  - {name: igd, points: all}

cell: 3.645E-1(4.19E-3)
ranks: true
tables:
  - {columns: setting}
