patchfuse: 1
name: Rock Rhythm Guitar
description: Crunch that keeps chords defined.
nodes:
  drive: {type: drive, amount: 3.5}
  clip: {type: knee_clip, threshold: 0.5, knee: 0.15}
  output: {type: gain, gain: 0.8}
wires:
  - in -> drive -> clip -> output -> out
expose: [drive.amount, clip.threshold, clip.knee, output.gain]
