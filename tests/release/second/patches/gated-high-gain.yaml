patchfuse: 1
name: Gated High Gain
description: Two hot stages into a cabinet, for tight metal rhythm from a guitar recorded direct. The gate listens to the clean guitar, so it shuts fast and keeps the sustain.
tags: [guitar, amp, high gain, live]
nodes:
  tighten: {type: filter, mode: highpass}
  boost: {type: filter, mode: bell, frequency: 800 Hz, q: 0.6, gain_db: 6}
  drive: {type: drive, bias: 0.1}
  first: {type: tanh_clip, oversample: 4, antialias: true}
  coupling: {type: dc_block, frequency: 60 Hz, oversample: 4}
  push: {type: drive, oversample: 4}
  second: {type: knee_clip, threshold: 0.8, knee: 0.3, oversample: 4, antialias: true}
  gate: {type: gate, attack: 0.5 ms, release: 40 ms}
  scoop: {type: filter, mode: bell, frequency: 650 Hz, q: 0.8}
  presence: {type: filter, mode: high_shelf, frequency: 3 kHz}
  cabinet: {type: convolver, file: cabinet.wav, normalize: true}
  output: {type: gain, gain: -13.2 dB}
wires:
  - in -> tighten -> boost -> drive -> first -> coupling -> push -> second -> gate
  - in -> gate.key
  - gate -> scoop -> presence -> cabinet -> output -> out
macros:
  gain:
    label: Gain
    value: 60%
    turns:
      drive.amount: [10 dB, 34 dB]
      push.amount: [4 dB, 16 dB]
  tight:
    label: Tight
    value: 50%
    turns:
      tighten.frequency: [60 Hz, 320 Hz]
  contour:
    label: Contour
    value: 45%
    turns:
      scoop.gain_db: [2, -12]
      presence.gain_db: [-2, 5]
expose:
  - {knob: gate.threshold, label: Gate, range: [-80 dB, -20 dB]}
  - {knob: output.gain, label: Level}
