patchfuse: 1
name: Knee Clip
description: The plain variable-knee clipper. Start here, and turn up the drive.
tags: [starter]
nodes:
  drive: {type: drive, amount: 1}
  clip: {type: knee_clip, threshold: 0.5, knee: 0.2}
  output: {type: gain, gain: 0.9}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
