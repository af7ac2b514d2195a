# Two cascaded tanks (Quanser values, Torricelli), PI with back-calculation anti-windup, pump 0..12 V.
# Sampled at 30 times its fastest closed-loop mode, 0.09313 rad/s. The box is 90% of what is proved for the continuous loop.
states: [h1, h2, z]
constants: {A: 0.001552, a: 1.781e-05, g: 9.81, kpump: 3.3e-06, href: 0.15, kp: 60, ki: 3, Tt: 10}
signals:
  uc: kp*(href - h2) + z
  u: sat(uc, 0, 12)
sampled:
  period: 2.25
  hold: [u]
  update:
    z: z + 2.25*(ki*(href - h2) + (u - uc)/Tt)
dynamics:
  h1: (kpump*u - a*sqrt(2*g*h1))/A
  h2: a*(sqrt(2*g*h1) - sqrt(2*g*h2))/A
equilibrium: {near: {h1: 0.15, h2: 0.15, z: 9.26}}
require:
  contains:
    - box: {h1: [0.0491989, 0.250801], h2: [0.0491989, 0.250801], z: [4.93855, 13.5786]}
