algorithms: [nsga2, {name: grea, div: [4, 8]}, "own.py:Sparse"]
problems: [ZDT1, "own.py:beam"]
indicators: [{name: hv, reference: 110}]
population: 8
evaluations: 40
trajectory: 20
seeds: 2
