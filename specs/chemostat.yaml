# The goal margin: by what factor can the required box grow and still be proved?
# A chemostat with Monod growth. The division is kept exact, and its denominator is proved positive.
states: [food, cells]
equilibrium: {food: 1, cells: 1}
signals:
  growth: food / (1 + food)
dynamics:
  food: 0.5*(2 - food) - growth*cells
  cells: (growth - 0.5)*cells
require:
  contains:
    - box: {food: [0.5, 1.5], cells: [0.6, 1.4]}
search:
  goal: margin
  region_degree: 4
