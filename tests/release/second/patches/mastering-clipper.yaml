patchfuse: 1
name: Mastering Clipper
description: Shaves 1 to 2 dB off the peaks of a finished mix.
tags: [mastering]
nodes:
  drive: {type: drive, amount: 1.1}
  clip: {type: knee_clip, threshold: 0.85, knee: 0.02}
  output: {type: gain, gain: 0.98}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
