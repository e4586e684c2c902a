# Ji, Weng and Yang, ICPRAM 2020: Tables 2 and 4, and the DTLZ half of Tables 5 and 6.
# The paper names no operators or indicator definitions; its numbers fit PlatEMO's.
title: DGG on DTLZ1 to DTLZ7
published: dgg

algorithms:
  - {name: pesa2, div: 32}
  - {name: pesa2-dgg, div: 32, div2: 2}
  - {name: mopso, div: 30}
  - {name: mopso-dgg, div: 30, div2: 2}
  - nsga2
  - moead
  - ibea
  - nsls
parameters: {sbx: clipped}
suite: DTLZ
objectives: 3
population: 100
evaluations: 50000
seeds: 30
indicators: [igd, hv_normalized]

cell: 1.6746E-1(5.26E-2)
tables:
  - {name: table2, algorithms: [pesa2, pesa2-dgg], columns: [indicator, algorithm]}
  - {name: table4, algorithms: [mopso, mopso-dgg], columns: [indicator, algorithm]}
  - {name: table5, algorithms: [nsga2, moead, ibea, nsls, pesa2-dgg], indicators: igd}
  - {name: table6, algorithms: [nsga2, moead, ibea, nsls, pesa2-dgg], indicators: hv_normalized}
figures: [DTLZ1]
