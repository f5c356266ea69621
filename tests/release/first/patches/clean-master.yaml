patchfuse: 1
name: Clean Master
description: Clips at 8x for almost no aliasing, then holds the ceiling exactly. Reach for it last on a master.
nodes:
  drive: {type: drive, amount: 3 dB}
  clip: {type: knee_clip, threshold: -1 dB, knee: 0.15, oversample: 8}
  dc: {type: dc_block, frequency: 8 Hz}
  # Coming back down from 8x overshoots a little.
  ceiling: {type: hard_clip, sat: -0.3 dB, oversample: 1}
wires:
  - in -> drive -> clip -> dc -> ceiling -> out
expose: [drive.amount, clip.threshold, clip.knee, ceiling.sat]
