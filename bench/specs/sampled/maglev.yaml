# Magnetic levitation (Quanser values), PID (poles near -40) on gap, P current loop, 0..24 V.
# Sampled at 30 times its fastest closed-loop mode, 239 rad/s. The box is 90% of what is proved for the continuous loop.
states: [x, v, i, z]
constants: {m: 0.068, Km: 6.5308e-05, g: 9.81, R: 11, L: 0.4125, x0: 0.006, i0: 0.8576, kp: 352.7, ki: 2797, kd: 5.245, kc: 150}
signals:
  iref: i0 + kp*(x - x0) + kd*v + ki*z
  u: sat(R*iref + kc*(iref - i), 0, 24)
sampled:
  period: 0.000876
  hold: [u]
  update:
    z: z + 0.000876*(x - x0)
dynamics:
  x: v
  v: g - Km*i^2/(2*m*x^2)
  i: (u - R*i)/L
equilibrium: {near: {x: 0.006, i: 0.8576}}
require:
  contains:
    - box: {x: [0.00537557, 0.00662443], v: [-0.0124921, 0.0124921], i: [0.795132, 0.920017], z: [-3.12304e-05, 3.12123e-05]}
