# A motor under an unknown load, in SI units. A digital PI controller sets its current from a noisy speed.
states: [speed, integral]
constants: {inertia: 0.001, kt: 0.05, friction: 0.0001, target: 100, period: 0.01}
parameters:
  load: [0.02, 0.06]
disturbances:
  noise: [-0.05, 0.05]
sampled:
  period: period
  controller:
    csharp: ../PiController.cs
    method: PiController.Update
    arguments: [target - (speed + noise)]
    returns: current
    fields: {_integral: integral}
dynamics:
  speed: (kt*current - friction*speed - load)/inertia
equilibrium: {near: {speed: 100, integral: 1}}
require:
  contains:
    - name: start
      box: {speed: [85, 115], integral: [0, 2]}
  within:
    - name: no windup
      holds: -5 <= integral <= 5
  settles:
    into: {box: {speed: [99, 101]}}
    by: 5
