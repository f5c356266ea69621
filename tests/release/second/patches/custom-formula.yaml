patchfuse: 1
name: Custom Formula
description: A curve written as an expression, to start your own from. Here a is the drive and b tilts the curve for even harmonics.
tags: [starter, experimental]
nodes:
  curve: {type: formula, expr: tanh(a * x + b) - tanh(b), a: 3, b: 0.3, oversample: 4}
  dc: {type: dc_block}
  output: {type: gain, gain: -7 dB}
wires:
  - in -> curve -> dc -> output -> out
expose:
  - {knob: curve.a, label: Drive}
  - {knob: curve.b, label: Warmth}
  - {knob: output.gain, label: Level}
