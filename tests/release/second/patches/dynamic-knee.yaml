patchfuse: 1
name: Dynamic Knee
description: The knee widens as the signal gets louder, so quiet playing stays clean and loud playing turns warm, not harsh.
tags: [guitar, dynamic]
nodes:
  follow: {type: envelope, attack: 5 ms, release: 80 ms, depth: 0.8, link: true}
  drive: {type: drive, amount: 2.5}
  clip: {type: knee_clip, threshold: 0.6, knee: 0.05}
  dc: {type: dc_block, frequency: 18 Hz}
  output: {type: gain, gain: -2 dB}
wires:
  - in -> drive -> clip -> dc -> output -> out
  - in -> follow -> clip.knee
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: follow.depth, label: Dynamics}
  - {knob: follow.release, label: Release}
  - {knob: output.gain, label: Level}
