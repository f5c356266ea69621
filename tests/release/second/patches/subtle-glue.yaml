patchfuse: 1
name: Subtle Glue
description: A very wide knee that adds gentle loudness on a bus.
tags: [mastering, warmth]
nodes:
  drive: {type: drive, amount: 1}
  clip: {type: knee_clip, threshold: 0.7, knee: 0.5}
  output: {type: gain, gain: 1}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
