patchfuse: 1
name: Brickwall Limiter
description: Catches the peaks on a master with a narrow knee, and leaves the rest alone.
tags: [mastering]
nodes:
  drive: {type: drive, amount: 1.2}
  clip: {type: knee_clip, threshold: 0.8, knee: 0.05}
  output: {type: gain, gain: 0.95}
wires:
  - in -> drive -> clip -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
