# Your own Lyapunov function: the search only finds its largest level set. Here the level is 7.1115 (Parrilo).
states: [x1, x2]
dynamics:
  x1: -x1 + x2
  x2: 0.1*x1 - 2*x2 - x1^2 - 0.1*x1^3
search:
  lyapunov: x1^2 + x2^2
