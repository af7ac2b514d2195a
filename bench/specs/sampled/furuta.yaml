# Furuta pendulum (QUBE-Servo 2 values), LQR, 10 V limit.
# Sampled at 30 times its fastest closed-loop mode, 14.89 rad/s. The box is 90% of what is proved for the continuous loop.
states: [th, al, wt, wa]
constants: {Rm: 8.4, km: 0.042, r: 0.085, Jr: 0.000229, mp: 0.024, l: 0.0645, Jp: 0.000133, br: 0.0005, bp: 5.0e-05, g: 9.81}
signals:
  V: sat((2.0*th - 35.62*al + 1.158*wt - 2.967*wa), 10)
  m11: Jr + mp*r^2 + Jp*sin(al)^2
  m12: -mp*l*r*cos(al)
  f1: km*(V - km*wt)/Rm - br*wt - 2*Jp*sin(al)*cos(al)*wt*wa - mp*l*r*sin(al)*wa^2
  f2: -bp*wa + Jp*sin(al)*cos(al)*wt^2 + mp*g*l*sin(al)
  den: m11*Jp - m12^2
sampled:
  period: 0.0141
  hold: [V]
dynamics:
  th: wt
  al: wa
  wt: (Jp*f1 - m12*f2)/den
  wa: (m11*f2 - m12*f1)/den
require:
  contains:
    - box: {th: [-0.364234, 0.364234], al: [-0.218522, 0.218522], wt: [-1.45712, 1.45712], wa: [-1.45712, 1.45712]}
