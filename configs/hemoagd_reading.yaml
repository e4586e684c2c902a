# The first author's Java release contradicts the paper in four places. hemoagd_mop follows the
# paper; this follows the release.
title: HEMOA/GD as its release has it
published: {paper: hemoagd, reading: true}

algorithms:
  - {name: hemoa-gd, label: hemoa-gd release, reading: release}
problems: [MOP1, MOP2, {name: MOP3, g_factor: 2}, MOP4, MOP5, MOP6, MOP7]
population: {2: 100, 3: 300}
evaluations: 300000
seeds: 30
indicators:
  - {name: igd, points: all}
  - {name: hv, reference: 2}

cell: {igd: 3.645E-1(4.19E-3), hv: 3.0772(1.11E-2)}
tables:
  - {columns: [indicator, algorithm]}
