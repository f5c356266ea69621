patchfuse: 1
name: Fuzz Face
description: Classic fuzz. Nearly all of the wave is flattened, and the output is low.
tags: [guitar, fuzz, pedal]
nodes:
  drive: {type: drive, amount: 8}
  clip: {type: knee_clip, threshold: 0.1, knee: 0.1}
  output: {type: gain, gain: 0.5}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
