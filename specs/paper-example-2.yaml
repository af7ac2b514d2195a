# Two degrees and a restart. The first run finds an ellipsoid and a quartic V; the second starts from that V,
# so its region is quartic. Example 2 of Valmorbida and Anderson, with their Algorithm 3.
# Leave the search section out to see how much further the default method gets.
states: [x1, x2, x3]
dynamics:
  x1: -x2
  x2: -x3
  x3: -0.915*x1 + (1 - 0.915*x1^2)*x2 - x3
search:
  method: invariant-set
  region_degree: 2
  lyapunov_degree: 4
  restarts: 1
