# Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013: Tables III to VII, with the reference sets, cost
# matrices and rivals that they evidently had. These were chosen to fit the tables, one for each
# column. docs/replication.md has the evidence. It needs a clone: see `data`, at the end.
title: GrEA as its authors evidently ran it
published: {paper: grea, as_run: true}

algorithms:
  - name: eps-moea
    corner: index
    eps:
      DTLZ1: {4: 0.0520, 5: 0.0590, 6: 0.0554, 8: 0.0549, 10: 0.0565}
      DTLZ2: {4: 0.1312, 5: 0.1927, 6: 0.2340, 8: 0.2900, 10: 0.3080}
      DTLZ3: {4: 0.1385, 5: 0.2000, 6: 0.2270, 8: 0.1567, 10: 0.8500}
      DTLZ4: {4: 0.1312, 5: 0.1927, 6: 0.2340, 8: 0.2900, 10: 0.3080}
      DTLZ5: {4: 0.0420, 5: 0.0785, 6: 0.1100, 8: 0.1272, 10: 0.1288}
      DTLZ6: {4: 0.1200, 5: 0.3552, 6: 0.7500, 8: 1.1500, 10: 1.4500}
      DTLZ7: {4: 0.1050, 5: 0.1580, 6: 0.1500, 8: 0.2250, 10: 0.5600}
      DTLZ5IM: {i=3: 0.06, i=4: 0.12, i=5: 0.16, i=6: 0.2, i=7: 0.24, i=8: 0.25, i=9: 0.26}
      MOTSP:
        5: {tspcp=-0.4: 2.4, tspcp=-0.2: 1.9, tspcp=0: 1.4, tspcp=0.2: 0.95, tspcp=0.4: 0.6}
        10: {tspcp=-0.4: 6.5, tspcp=-0.2: 4.8, tspcp=0: 3.8, tspcp=0.2: 2.6, tspcp=0.4: 1.8}
  - poga
  - {name: hype, origin: 0, reference: 2000, mating: uniform, ties: pisa}
  - {name: msops, targets: 100}
  - name: moead
    scalarizing: tchebycheff
    population: {4: 120, 5: 126, 6: 126, 8: 120, 10: 55}
  - name: grea
    div:
      DTLZ1: {4: 10, 5: 10, 6: 10, 8: 10, 10: 11}
      DTLZ2:
        Table VII: &swept [5, 7, 8, 9, 10, 12, 15, 20, 30, 50]
        Table VII IGD: *swept
        default: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ3: {4: 11, 5: 11, 6: 11, 8: 10, 10: 11}
      DTLZ4: {4: 10, 5: 9, 6: 8, 8: 7, 10: 8}
      DTLZ5: {4: 35, 5: 29, 6: 14, 8: 11, 10: 11}
      DTLZ6: {4: 36, 5: 24, 6: 50, 8: 50, 10: 50}
      DTLZ7: {4: 9, 5: 8, 6: 6, 8: 5, 10: 4}
      DTLZ5IM: {i=3: 9, i=4: 10, i=5: 10, i=6: 10, i=7: 8, i=8: 8, i=9: 9}
      MOTSP:
        5: {tspcp=-0.4: 12, tspcp=-0.2: 11, tspcp=0: 11, tspcp=0.2: 11, tspcp=0.4: 10}
        10: {tspcp=-0.4: 11, tspcp=-0.2: 10, tspcp=0: 10, tspcp=0.2: 10, tspcp=0.4: 10}
parameters: {sbx: bounded}
problems:
  - name: DTLZ1
    indicators: igd
    front:
      4: Data/PF/DTLZ1/4.csv
      5: Data/PF/DTLZ1/5.csv
      6: Data/PF/DTLZ1/6.csv
      8: Data/PF/DTLZ1/8.csv
      10: Data/PF/DTLZ1/10.csv
  - name: DTLZ2
    indicators: igd
    front: &sphere
      4: Data/PF/DTLZ2/4.csv
      5: Data/PF/DTLZ2/5.csv
      6: Data/PF/DTLZ2/6.csv
      8: Data/PF/DTLZ2/8.csv
      10: Data/PF/DTLZ2/10.csv
  - {name: DTLZ3, indicators: igd, front: *sphere}
  - {name: DTLZ4, indicators: igd, front: *sphere}
  - name: DTLZ5
    indicators: igd
    front: &curve
      4: Data/PF/DTLZ5/4.csv
      5: Data/PF/DTLZ5/5.csv
      6: Data/PF/DTLZ5/6.csv
      8: Data/PF/DTLZ5/8.csv
      10: Data/PF/DTLZ5/10.csv
  - {name: DTLZ6, indicators: igd, front: *curve}
  - name: DTLZ7
    indicators: igd
    front:
      4: Data/PF/DTLZ7/4.csv
      5: Data/PF/DTLZ7/5.csv
      6: Data/PF/DTLZ7/6.csv
      8: Data/PF/DTLZ7/8.csv
      10: Data/PF/DTLZ7/10.csv
  - name: DTLZ5IM
    objectives: 10
    i: 3..9
    indicators: igd
    front:
      i=3: Data/PF/DTLZ5I/10_3.csv
      i=4: Data/PF/DTLZ5I/10_4.csv
      i=5: Data/PF/DTLZ5I/10_5.csv
      i=6: Data/PF/DTLZ5I/10_6.csv
      i=7: Data/PF/DTLZ5I/10_7.csv
      i=8: Data/PF/DTLZ5I/10_8.csv
      i=9: Data/PF/DTLZ5I/10_9.csv
  - name: MOTSP
    cities: 30
    objectives: [5, 10]
    tspcp: [-0.4, -0.2, 0, 0.2, 0.4]
    costs: Data/MOTSP/Random30
    indicators: hv
  # CM is the distance to the true front, so only IGD takes the reference set.
  - &table7 {name: DTLZ2, label: Table VII, objectives: 6, algorithms: grea, indicators: [cm, dm]}
  - {<<: *table7, label: Table VII IGD, indicators: igd, front: *sphere}
objectives: [4, 5, 6, 8, 10]
population: 100
evaluations: {DTLZ1: 100000, DTLZ3: 100000, DTLZ6: 100000, MOTSP: 100000, default: 30000}
seeds: 30
indicators:
  - {name: igd, points: all}
  - {name: hv, reference: 22}
  - {name: cm, points: all}
  - {name: dm, divisions: 3}

cell: 1.271E-1 (2.5E-3)
tables:
  - {name: table3, problems: [DTLZ2, DTLZ4, DTLZ5, DTLZ7], indicators: igd}
  - {name: table4, problems: [DTLZ1, DTLZ3, DTLZ6], indicators: igd}
  - {name: table5, problems: DTLZ5IM, indicators: igd}
  - {name: table6, problems: MOTSP, indicators: hv}
  - {name: table7, problems: Table VII, indicators: [cm, dm], rows: indicator, columns: setting}
  - {name: table7_igd, problems: Table VII IGD, indicators: igd, rows: indicator, columns: setting}

# From R. Shen, whom the paper thanks for help with its experiments; under the GNU LGPL, version 3.
data:
  folder: data/PyOptimization
  get: |
    git clone https://github.com/O-T-L/PyOptimization data/PyOptimization
    git -C data/PyOptimization checkout 024aa01
  sha256:
    Data/PF/DTLZ1/4.csv: d893026d608ec4d689c225c7c6fdc1f3c48508905535b55b6a1b2bcdfd7c1677
    Data/PF/DTLZ1/5.csv: 7ab8d785eee61ac49200b5ef5f0949f1534757802db8f7a84eb3c5a9d392814f
    Data/PF/DTLZ1/6.csv: e74fa3f7be2140e1534a7639c117a87597b88ab6527e9d07beceb9c2eb6ccdeb
    Data/PF/DTLZ1/8.csv: bce225d22ca229c862d85d86c7700132851e1c13a1985d782de66d54ff177e43
    Data/PF/DTLZ1/10.csv: 61e55eb998b25895d470678c50152340f2782c4d4d00dbf54b7ec415ff99b3e0
    Data/PF/DTLZ2/4.csv: 3111c5f2cf1d343a6243fc41561ecd7a51f7ef6a7084ce4822a9fb5693117c74
    Data/PF/DTLZ2/5.csv: 23421af6f65fee0ff1fd0933d11966cc82423444b46641787d75f3e78dbb7c83
    Data/PF/DTLZ2/6.csv: a8462ef7a1c52565d025f77cf78fee76214a0a4e03572e33912f3327731c0cb8
    Data/PF/DTLZ2/8.csv: 1a39c5f971dc3b2d9c481df332563879b153ecd5aa6097d1b74a6f378eb63605
    Data/PF/DTLZ2/10.csv: 01224dedd1337da1e5cbf608666dcdecfb9296d3dbb2ea5ff5d4e0195a62c88b
    Data/PF/DTLZ5/4.csv: 368fde4ede0e2f3cb20c8053c58fae8f530dc16f0d652998be649197a7b4fde6
    Data/PF/DTLZ5/5.csv: b99ee084ab6a0b6caacc3890d61098ca6dcfbc90c58683bd4fc0768a22f2c436
    Data/PF/DTLZ5/6.csv: bbcc6091f8ce1f4e97ca08ea2cb3d5d1bb93edab30ec64b085a0eb2de6b806b1
    Data/PF/DTLZ5/8.csv: b815421479c507d320c6896067f78cd36e39be67dff3972228392b0a4d740552
    Data/PF/DTLZ5/10.csv: dfdb9900110b47228276c5a3bd8c4284b2e494de7a059adc9cd83dbb46032d25
    Data/PF/DTLZ7/4.csv: 3ebec263e348c04c5132f0ab87d3de6bc294f306e4f00ead66d1fd072efe5bfd
    Data/PF/DTLZ7/5.csv: c498d244d284753f69babb2f7a926c00bc44515608e034439549acfa60e83d48
    Data/PF/DTLZ7/6.csv: fd1e6ee75b09846a28d4765c904ec8b0d6df45a709b9198e0e711a662d694252
    Data/PF/DTLZ7/8.csv: 9635e9ddfae7c433bc2f5ddbde74515ed62b32d26af45fe08c06f2753a549e85
    Data/PF/DTLZ7/10.csv: 076843c3d0516adc05d66124e018c5ee798fb30bce1526f2c2e134ddf9ebdc82
    Data/PF/DTLZ5I/10_3.csv: 76dccdfaf3eea7d67862113eca9e353b0ea83370c74dc951b0c379096d14a642
    Data/PF/DTLZ5I/10_4.csv: b814c3af97152fd5d65d0f6288240831906e0dc97a5cb0a4e04f7c3c51465382
    Data/PF/DTLZ5I/10_5.csv: e5e47090d17b85be284344cf035dba51d32cc360381e624967b73f7e4b44f3de
    Data/PF/DTLZ5I/10_6.csv: 4753a47f380fb37582386402c3c8ac0f2dd8e9b4642c6822d3a45f159075bf03
    Data/PF/DTLZ5I/10_7.csv: 4f4ab0ff19a758b8801c48359a55c3dc6d93ff79aa06d527346f302e12ae5a62
    Data/PF/DTLZ5I/10_8.csv: 1a5c69e7fa7c71bbfd6e7f97d1d688331975d321fdfac284cd5f503724f0f333
    Data/PF/DTLZ5I/10_9.csv: 854df64215fd000422f477f0c8771e5322181ff85c45662752b384c6967e33ad
    Data/MOTSP/Random30/5/0.csv: 400a419e731ca5d2576e2bdc395d43d8eaa54c72c4bedfd93f0c108e6ea60057
    Data/MOTSP/Random30/5/1.csv: 64a43ecb9c9402f1d1116e6c3755315384a077f2fc7c2280c6db4f55157fbcc3
    Data/MOTSP/Random30/5/2.csv: cc88096269b808aa9ab0f2c57ba95633eee70207b692523618a7e84d55368ad0
    Data/MOTSP/Random30/5/3.csv: 54f082cff07d3245ebb9bc5e29c3ad1ea8cad9b9186faea95f68433d3d938089
    Data/MOTSP/Random30/5/4.csv: 2e3943a11e91dfeccd2f670b296ae8703735f91e7658f338db16dde6b0107c7d
    Data/MOTSP/Random30/10/0.csv: 7bb647d0ee1741b9bf0d8111a82311573773d68947148a4378ff4da449e8af9d
    Data/MOTSP/Random30/10/1.csv: d0e26cb609191887a3260221e8678f5c443a3589984d9337d2d8c1a1f4d6c40c
    Data/MOTSP/Random30/10/2.csv: 838a07f5ebe3cfa2677375cd69525257718255ec7bda84409aadf3c9130dbcfe
    Data/MOTSP/Random30/10/3.csv: 710ed5a59d11086a8edd03eb06fd1d481a7ab9ebb74ef847b294e1a91bbb7a42
    Data/MOTSP/Random30/10/4.csv: 7c8bbddf665c23a319c1895836ed73d25df96e2859961936f3ab034ecdc96bd6
    Data/MOTSP/Random30/10/5.csv: 3bad331f1126a98008e9ec1d8e8acde712e1accacf6267d23184ca2095efe136
    Data/MOTSP/Random30/10/6.csv: 6d9accda78d975663b3a49dfced1dbc258b466c612689de78a8fe13e6f21ea7f
    Data/MOTSP/Random30/10/7.csv: a10c25d29714029ac3c98a05e0f10da154ee8365dc3b5005eea100cc78d16e34
    Data/MOTSP/Random30/10/8.csv: c1275005befcac8f9fb7d39075f4ea714f171e94863429a9ac079a7c645d77d4
    Data/MOTSP/Random30/10/9.csv: 791183f5ffc61b1c714e0e857d482fa9626dbc9235937137553f26081657a229
