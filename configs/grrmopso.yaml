# Li, Wang, Xu and Li, Journal of Computer Research and Development 54(5), 2017: Tables 6 and 7,
# and Fig. 5. The paper's method and settings are lost: grrmopso is a reconstruction, and the
# sizes, the budget and the error ratio's tolerance are our choices.
title: GrRMOPSO (a reconstruction) and its rivals
published: grrmopso

algorithms: [nsga2, sigma-mopso, cd-mopso, d2mopso, grrmopso]
problems: [KUR, ZDT1, ZDT2, DTLZ1, DTLZ2, DTLZ5]
objectives: 3
population: 100
evaluations: 20000
seeds: 30
indicators:
  - {name: er, tolerance: 0.01}
  - spacing
  - igd

cell: 1.72E-01 (6.77E-02)
tables:
  - {name: table6, indicators: er}
  - {name: table7, indicators: spacing}
  - {name: igd, indicators: igd}
figures: [KUR, DTLZ2]
