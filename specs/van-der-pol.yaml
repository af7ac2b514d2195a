# The smallest useful spec: states, dynamics and one requirement.
# The Van der Pol oscillator in reversed time. Its region of attraction is the inside of a limit cycle,
# and the largest disc that fits has r^2 = 2.346. Ask for 2.4 and a diverging state refutes the spec.
states: [x1, x2]
dynamics:
  x1: -x2
  x2: x1 + (x1^2 - 1)*x2
require:
  contains:
    - set: x1^2 + x2^2 <= 2.3
