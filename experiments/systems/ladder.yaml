# Either end takes N heads in a row, so the chance of the top is that of the first step: 0.7.
version: 1
name: ladder
parameters: {N: 30}
states: {n: {integers: [-N, N]}}
noise:
  first: {values: [1, -1], weights: [7, 3]}
  coin: {values: [0, 1]}
next: {n: "if(n == 0, first, if(n == N, n, coin * (n + sign(n))))"}
constraint: {where: n > -N}
target: {where: n == N}
initial: {n: 0}
abstraction: {kind: certified}
