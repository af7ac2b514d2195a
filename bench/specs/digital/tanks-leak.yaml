# The tanks of loops/, with an unknown leak and a varying inflow.
states: [h1, h2, z]
constants: {A: 0.001552, a: 1.781e-05, g: 9.81, kpump: 3.3e-06, href: 0.15, kp: 60, ki: 3, Tt: 10}
parameters: {leak: [0, 1e-6]}
disturbances: {w: +- 2e-7}
signals:
  uc: kp*(href - h2) + z
  u: sat(uc, 0, 12)
dynamics:
  h1: (kpump*u + w - leak - a*sqrt(2*g*h1))/A
  h2: a*(sqrt(2*g*h1) - sqrt(2*g*h2))/A
  z: ki*(href - h2) + (u - uc)/Tt
equilibrium: {near: {h1: 0.15, h2: 0.15, z: 9.26}}
require:
  contains:
    - offsets: {h1: [-0.04, 0.04], h2: [-0.04, 0.04], z: [-1, 1]}
  settles: {into: {box: {h2: [0.14, 0.16]}}}
