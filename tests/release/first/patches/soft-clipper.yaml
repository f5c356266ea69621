patchfuse: 1
name: Soft Clipper
description: Warm saturation from a wide knee, for anything that sounds too clean.
nodes:
  drive: {type: drive, amount: 2}
  clip: {type: knee_clip, threshold: 0.6, knee: 0.4}
  output: {type: gain, gain: 0.8}
wires:
  - in -> drive -> clip -> output -> out
expose: [drive.amount, clip.threshold, clip.knee, output.gain]
