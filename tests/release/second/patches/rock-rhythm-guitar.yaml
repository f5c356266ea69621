patchfuse: 1
name: Rock Rhythm Guitar
description: Crunch that keeps chords defined.
tags: [guitar]
nodes:
  drive: {type: drive, amount: 3.5}
  clip: {type: knee_clip, threshold: 0.5, knee: 0.15}
  output: {type: gain, gain: 0.8}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
