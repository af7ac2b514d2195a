# A Duffing oscillator under PD control, with 10% on all six coefficients. Simulation first fails at a radius of 1.15.
states: [x, v]
parameters: {m: 1 +- 10%, c: 0.4 +- 10%, k: 1 +- 10%, k3: 1 +- 10%, kp: 1 +- 10%, kd: 0.5 +- 10%}
dynamics:
  x: v
  v: (-k*x + k3*x^3 - c*v - kp*x - kd*v)/m
require:
  contains:
    - ball: {radius: 0.6}
