# Li, Wang, Xu and Li, Journal of Computer Research and Development 54(5), 2017: Fig. 6, where
# div is the paper's c. grrmopso is a reconstruction, and the settings are our choices.
title: IGD of GrRMOPSO (a reconstruction) against grid divisions on KUR

algorithms:
  - {name: grrmopso, div: 5..20}
problems: [KUR]
population: 100
evaluations: 20000
seeds: 30
indicators: [igd]

cell: 1.72E-01 (6.77E-02)
tables:
  - {columns: setting}
