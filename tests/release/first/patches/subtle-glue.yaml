patchfuse: 1
name: Subtle Glue
description: A very wide knee that adds gentle loudness on a bus.
nodes:
  drive: {type: drive, amount: 1}
  clip: {type: knee_clip, threshold: 0.7, knee: 0.5}
  output: {type: gain, gain: 1}
wires:
  - in -> drive -> clip -> output -> out
expose: [drive.amount, clip.threshold, clip.knee, output.gain]
