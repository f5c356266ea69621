patchfuse: 1
name: Parallel Drum Smash
description: Blends a little heavy clipping under a dry drum bus, for punch.
tags: [drums]
nodes:
  drive: {type: drive, amount: 4}
  clip: {type: knee_clip, threshold: 0.4, knee: 0.25}
  output: {type: gain, gain: 0.6}
  mix: {type: mix, mix: 20%}
wires:
  - in -> drive -> clip -> output -> mix.wet
  - in -> mix.dry
  - mix -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
  - {knob: mix.mix, label: Mix}
