# Ji, Weng and Yang, ICPRAM 2020: Tables 1 to 6, with the settings that they evidently had.
# These were chosen to fit the tables, one for each column. docs/replication.md has the evidence.
title: DGG as its authors evidently ran it
published: {paper: dgg, as_run: true}

algorithms:
  # On DTLZ the four archive methods fit a population and an archive of 200.
  - {name: pesa2, div: 32, population: &larger {DTLZ: 200, default: 100}}
  - {name: pesa2-dgg, div: 32, div2: 2, population: *larger}
  - {name: mopso, div: 30, population: *larger}
  - {name: mopso-dgg, div: 30, div2: 2, population: *larger}
  - nsga2
  - moead
  - ibea
  # The bug that PlatEMO had at the time.
  - {name: nsls, step_mean: 5555, step_deviation: 5555}
parameters: {sbx: clipped}
problems:
  - &stated {name: UF1, algorithms: [pesa2, pesa2-dgg, mopso, mopso-dgg, moead, ibea]}
  - {<<: *stated, name: UF2}
  - {<<: *stated, name: UF3}
  - {<<: *stated, name: UF4}
  - {<<: *stated, name: UF5}
  - {<<: *stated, name: UF6}
  - {<<: *stated, name: UF7}
  - {<<: *stated, name: DTLZ}
  # PlatEMO's default budget.
  - &short {name: UF1, algorithms: nsga2, evaluations: 10000}
  - {<<: *short, name: UF2}
  - {<<: *short, name: UF3}
  - {<<: *short, name: UF4}
  - {<<: *short, name: UF5}
  - {<<: *short, name: UF6}
  - {<<: *short, name: UF7}
  - {<<: *short, name: DTLZ}
  # PlatEMO finishes the generation that passes 50,000, and one costs 200 for each variable.
  - &whole
    name: UF1
    algorithms: nsls
    evaluations: {DTLZ: {DTLZ7: 52900, default: 50500}, default: 54100}
  - {<<: *whole, name: UF2}
  - {<<: *whole, name: UF3}
  - {<<: *whole, name: UF4}
  - {<<: *whole, name: UF5}
  - {<<: *whole, name: UF6}
  - {<<: *whole, name: UF7}
  - {<<: *whole, name: DTLZ}
objectives: 3
population: 100
evaluations: 50000
seeds: 30
indicators: [igd, hv_normalized]

cell: 1.6746E-1(5.26E-2)
tables:
  - {name: pesa2, algorithms: [pesa2, pesa2-dgg], columns: [indicator, algorithm]}
  - {name: mopso, algorithms: [mopso, mopso-dgg], columns: [indicator, algorithm]}
  - {name: rivals, algorithms: [nsga2, moead, ibea, nsls], rows: [problem, algorithm], columns: indicator}
