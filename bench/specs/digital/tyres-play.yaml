# The car of loops/, with play in the steering.
states: [vy, r]
constants: {m: 1500, Iz: 3000, a: 1.2, b: 1.3, vx: 20, Bf: 11.275, Cf: 1.56, Df: 2574.7, Ef: -1.999, Br: 18.631, Cr: 1.56, Dr: 1749.7, Er: -1.7908, kr: 0.1}
disturbances: {play: +- 0.001}
signals:
  dl: -kr*r + play
  af: dl - atan((vy + a*r)/vx)
  ar: -atan((vy - b*r)/vx)
  Ff: Df*sin(Cf*atan(Bf*af - Ef*(Bf*af - atan(Bf*af))))
  Fr: Dr*sin(Cr*atan(Br*ar - Er*(Br*ar - atan(Br*ar))))
dynamics:
  vy: (Ff*cos(dl) + Fr)/m - vx*r
  r: (a*Ff*cos(dl) - b*Fr)/Iz
require:
  contains:
    - box: {vy: [-0.5, 0.5], r: [-0.1, 0.1]}
  settles: {into: {box: {r: [-0.04, 0.04]}}}
