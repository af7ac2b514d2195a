# Averaged boost converter 12 V to 24 V, voltage PI over P current loop, duty 0.05..0.9.
# Sampled at 30 times its fastest closed-loop mode, 2715 rad/s. The box is 90% of what is proved for the continuous loop.
states: [i, v, z]
constants: {Vin: 12, L: 0.00022, C: 0.00047, R: 10, rL: 0.05, vref: 24, kc: 0.05, kp: 0.8, ki: 400}
signals:
  d: sat(0.5 + kc*(kp*(vref - v) + z - i), 0.05, 0.9)
sampled:
  period: 7.71e-05
  hold: [d]
  update:
    z: z + 7.71e-05*(ki*(vref - v))
dynamics:
  i: (Vin - rL*i - (1 - d)*v)/L
  v: ((1 - d)*i - v/R)/C
equilibrium: {near: {i: 4.9, v: 24, z: 5.1}}
require:
  contains:
    - box: {i: [-3.74005, 13.5401], v: [6.71981, 41.2802], z: [-3.53588, 13.7443]}
