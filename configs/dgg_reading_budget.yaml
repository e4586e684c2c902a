# Not the paper's protocol. Several of its columns are less converged than 50,000 evaluations
# leave them. This tries smaller budgets, among them PlatEMO's default of 10,000.
title: DGG's rivals with fewer evaluations
published: {paper: dgg, tables: [1, 2, 5, 6], reading: true}

algorithms: [nsga2, ibea, nsls, pesa2, pesa2-dgg]
parameters: {sbx: clipped}
problems: [UF1, UF2, UF3, UF4, UF5, UF6, UF7, DTLZ]
objectives: 3
population: 100
evaluations: [1000, 10000, 20000]
seeds: 30
indicators: [igd, hv_normalized]
