patchfuse: 1
name: Dynamic Drums
description: The threshold follows the level, so soft and hard hits get the same crunch and keep their dynamics.
tags: [drums, dynamic]
nodes:
  follow: {type: envelope, attack: 1 ms, release: 60 ms, depth: 0.7, link: true}
  drive: {type: drive, amount: 2.5}
  clip: {type: knee_clip, threshold: 0.05, knee: 0.1}
  dc: {type: dc_block, frequency: 18 Hz}
  output: {type: gain, gain: -1 dB}
wires:
  - in -> drive -> clip -> dc -> output -> out
  - in -> follow -> clip.threshold
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: follow.depth, label: Dynamics}
  - {knob: follow.attack, label: Attack}
  - {knob: follow.release, label: Release}
  - {knob: output.gain, label: Level}
