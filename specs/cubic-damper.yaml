# A marginal linearisation: near rest this is an undamped oscillator, and only the cubic term brings it in.
states: [position, speed]
dynamics:
  position: speed
  speed: -position - speed^3
require:
  contains:
    - ball: {radius: 1}
