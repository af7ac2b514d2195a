# Discrete time: each line of dynamics gives the next state. These are Euler steps of the oscillator.
time: discrete
states: [x1, x2]
constants: {step: 0.1}
dynamics:
  x1: x1 - step*x2
  x2: x2 + step*(x1 - (1 - x1^2)*x2)
require:
  contains:
    - ball: {radius: 1.3}
