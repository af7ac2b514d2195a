# An airframe that is unstable in pitch, and whose elevator loses its grip as the angle grows.
states: [angle, rate]
functions:
  law: {csharp: ../Controller.cs, method: Controller.Elevator}
signals:
  elevator: law(angle, rate)
dynamics:
  angle: rate
  rate: 4*angle - 0.5*rate + (1 - angle^2)*elevator
require:
  contains:
    - name: gust
      box: {angle: [-0.4, 0.4], rate: [-0.8, 0.8]}
