# Pieces: the region is where both are at most the level, and the search finds the largest level.
# Neither piece is bounded alone, and the second is not positive.
# Example 3 of Valmorbida and Anderson. The true region is x1*x2 < 2.
states: [x1, x2]
dynamics:
  x1: -x1*(1 - x1*x2)
  x2: -x2
require:
  contains:
    - point: {x1: 1, x2: 0.995}
    - point: {x1: 9.9, x2: -9.9}
search:
  pieces: ["(x1 - x2)^2/200", "2*x1*x2"]
  lyapunov_degree: 6
  rational_lyapunov: true
