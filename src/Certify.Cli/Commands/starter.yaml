# A closed loop to certify. Replace this one with yours; only "states" and "dynamics" are required.
states: [angle, rate]

# Decimals are exact. To prove the gains that ship, read them from a file with "constants_from: gains.json".
constants:
  k1: 10
  k2: 3

# Uncertain constants. The proof then holds for every value in the range.
# parameters:
#   damping: [0.4, 0.6]

# To prove the C# that ships, name its method here, and write "torque: law(angle, rate)" below.
# functions:
#   law: {csharp: ../Controller.cs, method: Controller.Torque}

# Named expressions, which may be vectors and matrices. The controller goes here.
signals:
  torque: -k1*angle - k2*rate

# The time derivative of each state. With "time: discrete", its next value.
dynamics:
  angle: rate
  rate: 4*angle - 0.5*rate + (1 - angle^2)*torque

# Where the loop should settle. A state left out is 0.
equilibrium: {angle: 0}

require:
  # States from which the loop must converge: ball, box, ellipsoid, set or point.
  contains:
    - ball: {radius: 0.3}
    - box: {angle: [-0.4, 0.4], rate: [-0.5, 0.5]}
  # Limits that must hold all the way.
  within:
    - -12 <= torque <= 12
  # After "roa-certify baseline", fail when the region shrinks by more than the tolerance.
  # no_shrink: {baseline: STEM.baseline.json, tolerance: 0.02}
