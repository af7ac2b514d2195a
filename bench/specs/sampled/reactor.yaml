# Exothermic CSTR (Seborg values in SI) at its unstable 350 K point, PI on coolant limited to 270..340 K.
# Sampled at 30 times its fastest closed-loop mode, 0.0883 rad/s. The box is 90% of what is proved for the continuous loop.
states: [Ca, T, z]
constants: {q: 0.001667, V: 0.1, Caf: 1000, Tf: 350, k0: 1200000000.0, ER: 8750, dH: 50000, rho: 1000, cp: 239, UA: 833.3, Tsp: 350, kp: 6, ki: 0.1}
signals:
  rate: k0*exp(-ER/T)*Ca
  Tc: sat(300 + kp*(Tsp - T) + z, 270, 340)
sampled:
  period: 2.37
  hold: [Tc]
  update:
    z: z + 2.37*(ki*(Tsp - T))
dynamics:
  Ca: q/V*(Caf - Ca) - rate
  T: q/V*(Tf - T) + dH*rate/(rho*cp) + UA*(Tc - T)/(V*rho*cp)
equilibrium: {near: {Ca: 500, T: 350}}
require:
  contains:
    - box: {Ca: [385.442, 614.692], T: [344.269, 355.731], z: [-5.73656, 5.72596]}
