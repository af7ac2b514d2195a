# The cart-pole of loops/, under a gust on the cart, from half of its box.
states: [x, v, th, om]
constants: {M: 0.5, m: 0.2, l: 0.3, I: 0.006, b: 0.1, g: 9.81}
disturbances: {gust: +- 0.05}
signals:
  F: sat((6.325*x + 7.666*v + 43.5*th + 8.469*om), 10)
  f1: F + gust - b*v + m*l*om^2*sin(th)
  den: (M + m)*(I + m*l^2) - (m*l*cos(th))^2
dynamics:
  x: v
  v: ((I + m*l^2)*f1 - (m*l)^2*g*sin(th)*cos(th))/den
  th: om
  om: ((M + m)*m*g*l*sin(th) - m*l*cos(th)*f1)/den
require:
  contains:
    - box: {x: [-0.3, 0.3], v: [-0.3, 0.3], th: [-0.18, 0.18], om: [-0.6, 0.6]}
  settles: {into: {box: {x: [-0.1, 0.1], th: [-0.05, 0.05]}}}
