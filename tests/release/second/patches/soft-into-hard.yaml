patchfuse: 1
name: Soft into Hard
description: A soft clipper rounds the wave and a hard one trims what is left, for more level than either gives cleanly alone.
tags: [mastering]
nodes:
  drive: {type: drive, amount: 3}
  soft: {type: tanh_clip, oversample: 4}
  hard: {type: hard_clip, sat: 0.85, oversample: 4}
  dc: {type: dc_block, frequency: 18 Hz}
  output: {type: gain, gain: -5 dB}
wires:
  - in -> drive -> soft -> hard -> dc -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: hard.sat, label: Ceiling}
  - {knob: output.gain, label: Level}
