patchfuse: 1
name: Mastering Clipper
description: Shaves 1 to 2 dB off the peaks of a finished mix.
nodes:
  drive: {type: drive, amount: 1.1}
  clip: {type: knee_clip, threshold: 0.85, knee: 0.02}
  output: {type: gain, gain: 0.98}
wires:
  - in -> drive -> clip -> output -> out
expose: [drive.amount, clip.threshold, clip.knee, output.gain]
