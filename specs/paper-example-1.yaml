# A rational Lyapunov function: the proof also shows that V / (level - R) decreases inside the region.
# Example 1 of Valmorbida and Anderson. With nothing required, the goal is the largest volume.
states: [x1, x2]
dynamics:
  x1: -0.42*x1 - 1.05*x2 - 2.3*x1^2 - 0.5*x1*x2 - x1^3
  x2: 1.98*x1 + x1*x2
search:
  rational_lyapunov: true
  region_degree: 4
  lyapunov_degree: 4
