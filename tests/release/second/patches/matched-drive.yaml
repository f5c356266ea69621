patchfuse: 1
name: Matched Drive
description: A curve to redraw, whose output stays as loud as its input at any drive, so that you judge the tone and not the level.
tags: [saturation, live]
nodes:
  drive: {type: drive}
  shape: {type: curve, points: [[0, 0], [0.4, 0.45], [1, 0.8], [2.5, 1]], oversample: 4, antialias: true}
  dc: {type: dc_block}
  tilt: {type: filter, mode: high_shelf, frequency: 2 kHz, q: 0.5}
  match: {type: level_match, time: 2000 ms}
  mix: {type: mix}
wires:
  - in -> drive -> shape -> dc -> tilt -> match -> mix.wet
  - in -> match.reference
  - in -> mix.dry
  - mix -> out
macros:
  drive:
    label: Drive
    value: 35%
    turns:
      drive.amount: [0 dB, 36 dB]
  tone:
    label: Tone
    value: 50%
    turns:
      tilt.gain_db: [-9, 9]
expose:
  - {knob: drive.bias, label: Bias}
  - {knob: mix.mix, label: Mix}
