# Not the paper's protocol. Its archives on DTLZ are spread better than the stated size and grid
# allow. This tries a larger archive, PlatEMO's default of 10 divisions, and another tie rule.
title: DGG with other archives
published: {paper: dgg, tables: [1, 2, 3, 4], reading: true}

algorithms:
  - {name: pesa2, label: pesa2 archive 200, archive: 200}
  - {name: pesa2-dgg, label: pesa2-dgg archive 200, archive: 200}
  - {name: pesa2, label: pesa2 div 10, div: 10}
  - {name: pesa2-dgg, label: pesa2-dgg div 10, div: 10}
  - {name: pesa2-dgg, label: pesa2-dgg pooled, pooled: true}
  - {name: mopso, label: mopso div 10, div: 10}
  - {name: mopso-dgg, label: mopso-dgg div 10, div: 10}
parameters: {sbx: clipped}
problems: [UF1, UF2, UF3, UF4, UF5, UF6, UF7, DTLZ]
objectives: 3
population: 100
evaluations: 50000
seeds: 30
indicators: [igd, hv_normalized]
