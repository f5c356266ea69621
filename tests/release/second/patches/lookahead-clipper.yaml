patchfuse: 1
name: Look-Ahead Clipper
description: Sees each peak coming and turns it down before the clipper meets it, for loudness with far less distortion.
tags: [mastering, dynamic]
nodes:
  drive: {type: drive, amount: 6 dB}
  follow: {type: envelope, attack: 1 ms, release: 60 ms, lookahead: 4 ms, link: true}
  # How far the gain must drop from 1 to hold the level at a.
  reduction: {type: formula, expr: "a / max(x, a, 0.001) - 1", a: 0.85, oversample: 1}
  duck: {type: gain, gain: 1}
  dc: {type: dc_block}
  clip: {type: knee_clip, threshold: -0.5 dB, knee: 0.05}
wires:
  - in -> drive -> duck -> dc -> clip -> out
  - drive -> follow -> reduction -> duck.gain
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: reduction.a, label: Ceiling}
  - {knob: follow.release, label: Release}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
