patchfuse: 1
name: True-Peak Master
description: Rounds the sharpest peaks, then holds the true peak within 0.1 dB of the ceiling, as streaming services ask. Reach for it last on a master.
tags: [mastering]
nodes:
  drive: {type: drive}
  clip: {type: knee_clip, knee: 0.15, oversample: 4, antialias: true}
  dc: {type: dc_block, frequency: 5 Hz}
  limiter: {type: limiter, ceiling: -1 dB, release: 80 ms, lookahead: 5 ms}
wires:
  - in -> drive -> clip -> dc -> limiter -> out
macros:
  loudness:
    label: Loudness
    value: 12.5%
    turns:
      drive.amount: [0 dB, 12 dB]
  # What the clipper takes off a peak, the limiter need not duck for.
  punch:
    label: Punch
    value: 50%
    turns:
      clip.threshold: [6 dB, -1 dB]
expose:
  - {knob: limiter.ceiling, label: Ceiling, range: [-6 dB, 0 dB]}
  - {knob: limiter.release, label: Release, range: [10 ms, 1000 ms]}
