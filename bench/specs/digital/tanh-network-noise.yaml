# The pendulum and network of loops/, with noise on the measured angle.
states: [th, om]
constants: {m: 0.15, l: 0.5, mu: 0.05, g: 9.81}
disturbances: {noise: +- 0.005}
signals:
  h0: tanh(0.9179*(th + noise) + 0.3663*om)
  h1: tanh(1.691*(th + noise) + 0.1348*om)
  h2: tanh(-1.271*(th + noise) - 0.04311*om)
  h3: tanh(-0.4374*(th + noise) - 0.3276*om)
  u: sat(-1.119*h0 - 1.211*h1 - 0.8487*h2 - 0.6918*h3, 0.7)
dynamics:
  th: om
  om: (m*g*l*sin(th) - mu*om + u)/(m*l^2)
require:
  contains:
    - box: {th: [-0.35, 0.35], om: [-1.4, 1.4]}
  settles: {into: {box: {th: [-0.05, 0.05]}}}
