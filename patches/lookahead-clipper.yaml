patchfuse: 1
name: Look-Ahead Clipper
description: Sees each peak coming and turns it down before the clipper meets it, for loudness with far less distortion.
nodes:
  drive: {type: drive, amount: 6 dB}
  dc: {type: dc_block}
  follow: {type: envelope, attack: 1 ms, release: 60 ms, lookahead: 4 ms}
  # How far the gain must drop from 1 to hold the level at a.
  reduction: {type: formula, expr: "a / max(x, a, 0.001) - 1", a: 0.95, oversample: 1}
  duck: {type: gain, gain: 1}
  clip: {type: knee_clip, threshold: -1 dB, knee: 0.1}
wires:
  - in -> drive -> dc -> duck -> clip -> out
  - dc -> follow -> reduction -> duck.gain
expose: [drive.amount, follow.release, clip.threshold, clip.knee]
