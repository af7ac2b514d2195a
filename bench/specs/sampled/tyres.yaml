# Single-track car at 20 m/s on a slippery road (Ono et al. Pacejka values), yaw-rate feedback to steering.
# Sampled at 30 times its fastest closed-loop mode, 4.28 rad/s. The box is 90% of what is proved for the continuous loop.
states: [vy, r]
constants: {m: 1500, Iz: 3000, a: 1.2, b: 1.3, vx: 20, Bf: 11.275, Cf: 1.56, Df: 2574.7, Ef: -1.999, Br: 18.631, Cr: 1.56, Dr: 1749.7, Er: -1.7908, kr: 0.1}
signals:
  dl: -kr*r
  af: dl - atan((vy + a*r)/vx)
  ar: -atan((vy - b*r)/vx)
  Ff: Df*sin(Cf*atan(Bf*af - Ef*(Bf*af - atan(Bf*af))))
  Fr: Dr*sin(Cr*atan(Br*ar - Er*(Br*ar - atan(Br*ar))))
sampled:
  period: 0.0489
  hold: [dl]
dynamics:
  vy: (Ff*cos(dl) + Fr)/m - vx*r
  r: (a*Ff*cos(dl) - b*Fr)/Iz
require:
  contains:
    - box: {vy: [-0.677798, 0.677798], r: [-0.135542, 0.135542]}
