# An unstable plant whose actuator is known as a table of 20 points. Simulation first fails at a radius of 1.42.
states: [x, v]
functions:
  thrust:
    table:
      x: [-1.9, -1.7, -1.5, -1.3, -1.1, -0.9, -0.7, -0.5, -0.3, -0.1, 0.1, 0.3, 0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.7, 1.9]
      y: [-2.05, -1.91, -1.87, -1.95, -1.96, -1.75, -1.47, -1.24, -0.93, -0.36, 0.36, 0.93, 1.24, 1.47, 1.75, 1.96, 1.95, 1.87, 1.91, 2.05]
dynamics:
  x: v
  v: x + thrust(-x - 0.7*v)
require:
  contains:
    - ball: {radius: 1.29}
