patchfuse: 1
name: Hard Distortion
description: High drive into a sharp corner, for aggressive guitar.
tags: [guitar, pedal]
nodes:
  drive: {type: drive, amount: 5}
  clip: {type: knee_clip, threshold: 0.4, knee: 0.01}
  output: {type: gain, gain: 0.6}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
