# SRF-PLL (10 Hz, damping 0.707) on a weak 400 V grid, SCR 1.6, algebraic loop solved.
# Sampled at 30 times its fastest closed-loop mode, 61.18 rad/s. The box is 90% of what is proved for the continuous loop.
states: [dl, x]
constants: {Vg: 326.6, w0: 100*pi, Lg: 0.0065, Id: 100, kp: 0.272, ki: 12.09}
signals:
  dw: (kp*(w0*Lg*Id - Vg*sin(dl)) + x)/(1 - kp*Lg*Id)
  vq: (w0 + dw)*Lg*Id - Vg*sin(dl)
sampled:
  period: 0.00342
  update:
    x: x + 0.00342*(ki*vq)
dynamics:
  dl: dw
equilibrium: {near: {dl: 0.675}}
require:
  contains:
    - box: {dl: [-0.14726, 1.49814], x: [-32.9044, 32.9044]}
