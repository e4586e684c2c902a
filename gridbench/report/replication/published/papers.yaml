# What each paper states. The CSV beside this file holds its table cells, one per row, with errata.
#
# evaluations, population: a number, or a mapping by algorithm, problem or number of objectives.
# on_a_grid: false for a paper whose method uses no grid. Its verdicts are counted apart.
# as_run: those two as the authors evidently had them, if that differs.
# indicators: the paper's metrics that are not gridbench's indicators of the same name.
# lost: the metrics whose protocol cannot be recovered, and why.
# claims: in each row, one of `winners` beats every one of `rivals` (by default, all the others).
#   With `chain`, each competitor beats the one before it. `stated` is the paper's own count.

dgg:
  name: DGG
  citation: >-
    J. Ji, Y. Weng and C. Yang, "A New Diversity Maintenance Strategy based on the Double
    Granularity Grid for Multiobjective Optimization", ICPRAM 2020.
  evaluations: 50000
  population: 100
  as_run:
    evaluations: {nsga2: 10000, nsls: {DTLZ7: 52900, 3: 50500, 2: 54100}, default: 50000}
    population: {pesa2: &archives {2: 100, 3: 200}, pesa2-dgg: *archives, mopso: *archives, mopso-dgg: *archives, default: 100}
  indicators: {hv: hv_normalized}
  claims:
    - {text: pesa2-dgg beats pesa2 by IGD, tables: [1, 2], metric: igd, winners: [pesa2-dgg], stated: 14}
    - {text: pesa2-dgg beats pesa2 by HV, tables: [1, 2], metric: hv, winners: [pesa2-dgg], stated: 14}
    - {text: mopso-dgg beats mopso by IGD, tables: [3, 4], metric: igd, winners: [mopso-dgg], stated: 13}
    - {text: mopso-dgg beats mopso by HV, tables: [3, 4], metric: hv, winners: [mopso-dgg], stated: 9}
    - {text: pesa2-dgg has the best IGD of five, tables: [5], metric: igd, winners: [pesa2-dgg], stated: 8}
    - {text: pesa2-dgg has the best HV of five, tables: [6], metric: hv, winners: [pesa2-dgg], stated: 6}

grea:
  name: GrEA
  citation: >-
    S. Yang, M. Li, X. Liu and J. Zheng, "A Grid-Based Evolutionary Algorithm for Many-Objective
    Optimization", IEEE Transactions on Evolutionary Computation 17(5), 721-736, 2013.
  evaluations: {DTLZ1: 100000, DTLZ3: 100000, DTLZ6: 100000, MOTSP: 100000, default: 30000}
  population: {moead: {4: 120, 5: 126, 6: 126, 8: 120, 10: 55}, default: 100}
  lost: {dm: the paper does not give DM's grid}
  claims:
    - {text: grea is best in Tables III to VI, tables: [3, 4, 5, 6], winners: [grea], stated: 36}
    - {text: grea is best in Table III, tables: [3], winners: [grea], stated: 15}
    - {text: msops is best in Table III, tables: [3], winners: [msops], stated: 5}
    - {text: grea is best in Table IV, tables: [4], winners: [grea], stated: 6}
    - {text: eps-moea is best in Table IV, tables: [4], winners: [eps-moea], stated: 2}
    - {text: moead is best in Table IV, tables: [4], winners: [moead], stated: 7}
    - {text: grea is best in Table V, tables: [5], winners: [grea], stated: 5}
    - {text: eps-moea is best in Table V, tables: [5], winners: [eps-moea], stated: 2}
    - {text: grea is best on MOTSP, tables: [6], winners: [grea], stated: 10}
    - {text: hype is worst on MOTSP, tables: [6], winners: [hype], worst: true, stated: 10}
    - text: msops is second to grea on ten-objective MOTSP
      tables: [6]
      objectives: 10
      winners: [msops]
      rivals: [eps-moea, poga, hype, moead]
    - text: CM falls with each rise of div
      tables: [7]
      metric: cm
      chain: [div=5, div=7, div=8, div=9, div=10, div=12, div=15, div=20, div=30, div=50]
      stated: 9
    - {text: DM is best for a div of 7 to 10, tables: [7], metric: dm, winners: [div=7, div=8, div=9, div=10], stated: 1}

gridcd:
  name: Grid CD
  citation: >-
    M. Javadi, C. Ramirez-Atencia and S. Mostaghim, "A Novel Grid-based Crowding Distance for
    Multimodal Multi-objective Optimization", IEEE Congress on Evolutionary Computation, 2020.
  runs: 31
  evaluations: 10000
  population: 100
  claims:
    - {text: nsga2-gr-cddec beats nsga2-cddec by IGDx, metric: igdx, winners: [nsga2-gr-cddec], rivals: [nsga2-cddec], stated: 10}
    - {text: nsga2-gr-cddec beats nsga2-cddec by PSP, metric: psp, winners: [nsga2-gr-cddec], rivals: [nsga2-cddec], stated: 10}
    - {text: nsga2-gr beats mo-ring-pso-scd by IGDx, metric: igdx, winners: [nsga2-gr], rivals: [mo-ring-pso-scd], stated: 10}
    - {text: nsga2-gr beats mo-ring-pso-scd by PSP, metric: psp, winners: [nsga2-gr], rivals: [mo-ring-pso-scd], stated: 10}
    - {text: nsga2-gr-cddec or nsga2-gr-cdws has the best PSP, metric: psp, winners: [nsga2-gr-cddec, nsga2-gr-cdws], stated: 10}
    - text: nsga2-gr-cddec beats the four earlier methods by IGDx
      metric: igdx
      winners: [nsga2-gr-cddec]
      rivals: &earlier [nsga2-cddec, nsga2-wscd, mo-ring-pso-scd, nsga2]
      stated: 10
    - {text: nsga2-gr-cdobj beats the four earlier methods by IGDx, metric: igdx, winners: [nsga2-gr-cdobj], rivals: *earlier, stated: 10}
    - {text: nsga2-gr-cddec beats nsga2-gr-cdobj by IGDx (said not to differ), metric: igdx, winners: [nsga2-gr-cddec], rivals: [nsga2-gr-cdobj]}
    - {text: nsga2-gr-cdobj beats nsga2 by IGD, metric: igd, winners: [nsga2-gr-cdobj], rivals: [nsga2], stated: 9}
    - {text: nsga2-gr-cdws beats nsga2-wscd by IGDx on MMF5 and MMF8, metric: igdx, problems: [MMF5, MMF8], winners: [nsga2-gr-cdws], rivals: [nsga2-wscd], stated: 2}
    - {text: nsga2-wscd beats nsga2-gr-cdws by IGD on MMF5 and MMF8, metric: igd, problems: [MMF5, MMF8], winners: [nsga2-wscd], rivals: [nsga2-gr-cdws], stated: 2}

hemoagd:
  name: HEMOA/GD
  citation: >-
    K. Li, K. Deb and Q. Zhang, "Evolutionary Multiobjective Optimization with Hybrid Selection
    Principles", IEEE Congress on Evolutionary Computation, 900-907, 2015.
  evaluations: 300000
  population: {2: 100, 3: 300}
  as_run:
    evaluations: {moead-m2m: {2: 300000, 3: 900000}, default: 300000}
    population: {2: 100, 3: 300}
  claims:
    - {text: hemoa-gd has the best IGD, metric: igd, winners: [hemoa-gd], stated: 7}
    - {text: hemoa-gd has the best HV, metric: hv, winners: [hemoa-gd], stated: 7}
    - {text: "hemoa-gd beats nsga2, ibea and moead-de by IGD", metric: igd, winners: [hemoa-gd], rivals: &narrow [nsga2, ibea, moead-de], stated: 7}
    - {text: "moead-m2m beats nsga2, ibea and moead-de by IGD", metric: igd, winners: [moead-m2m], rivals: *narrow, stated: 7}

grrmopso:
  name: GrRMOPSO
  citation: >-
    L. Li, W. Wang, X. Xu and W. Li, "Multi-Objective Particle Swarm Optimization Based on Grid
    Ranking", Journal of Computer Research and Development 54(5), 1012-1023, 2017 (in Chinese).
  lost:
    er: &lost the paper's method and settings are lost
    spacing: *lost
  claims:
    - {text: grrmopso (a reconstruction) has the best error ratio, metric: er, winners: [grrmopso]}
    - {text: grrmopso (a reconstruction) has the best spacing, metric: spacing, winners: [grrmopso]}

adapmode:
  name: Adap-MODE
  citation: >-
    K. Li, Á. Fialho and S. Kwong, "Multi-Objective Differential Evolution with Adaptive Control of
    Parameters and Operators", Learning and Intelligent Optimization (LION 5), 473-487, 2011.
  on_a_grid: false
  runs: 50
  evaluations: {2: 30000, 3: 50000}
  population: 100
  claims:
    - {text: adap-mode has the best HV, winners: [adap-mode], stated: 12}
    - {text: adap-mode beats nsga2 by HV, winners: [adap-mode], rivals: [nsga2], stated: 12}
