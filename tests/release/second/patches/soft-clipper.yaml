patchfuse: 1
name: Soft Clipper
description: Warm saturation from a wide knee, for anything that sounds too clean.
tags: [warmth, starter]
nodes:
  drive: {type: drive, amount: 2}
  clip: {type: knee_clip, threshold: 0.6, knee: 0.4}
  output: {type: gain, gain: 0.8}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
