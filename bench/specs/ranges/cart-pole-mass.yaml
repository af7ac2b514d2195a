# The cart-pole of loops/, with 10% on the pole's mass, from half of its box.
states: [x, v, th, om]
constants: {M: 0.5, l: 0.3, I: 0.006, b: 0.1, g: 9.81}
parameters: {m: 0.2 +- 10%}
signals:
  F: sat((6.325*x + 7.666*v + 43.5*th + 8.469*om), 10)
  f1: F - b*v + m*l*om^2*sin(th)
  den: (M + m)*(I + m*l^2) - (m*l*cos(th))^2
dynamics:
  x: v
  v: ((I + m*l^2)*f1 - (m*l)^2*g*sin(th)*cos(th))/den
  th: om
  om: ((M + m)*m*g*l*sin(th) - m*l*cos(th)*f1)/den
require:
  contains:
    - box: {x: [-0.3, 0.3], v: [-0.3, 0.3], th: [-0.18, 0.18], om: [-0.6, 0.6]}
