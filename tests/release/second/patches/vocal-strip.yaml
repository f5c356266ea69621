patchfuse: 1
name: Vocal Strip
description: Lowers the room between phrases, evens the level, adds warmth and air, and holds the peaks, for a voice on stage or on a stream.
tags: [vocals, dynamic, live]
nodes:
  rumble: {type: filter, mode: highpass, frequency: 70 Hz}
  gate: {type: gate, attack: 3 ms, hold: 120 ms, release: 200 ms, floor: -15 dB}
  level: {type: compressor, ratio: 3, knee_db: 10, attack: 6 ms, release: 120 ms}
  drive: {type: drive}
  valve: {type: tanh_clip, oversample: 2, antialias: true}
  dc: {type: dc_block}
  trim: {type: gain}
  air: {type: filter, mode: high_shelf, frequency: 8 kHz}
  output: {type: gain, gain: 1.5 dB}
  limiter: {type: limiter, lookahead: 1.5 ms}
wires:
  - in -> rumble -> gate -> level -> drive -> valve -> dc -> trim -> air -> output -> limiter -> out
macros:
  even:
    label: Even
    value: 45%
    turns:
      level.threshold: [-6 dB, -40 dB]
      level.makeup: [0 dB, 16 dB]
  warmth:
    label: Warmth
    value: 30%
    turns:
      drive.amount: [-3 dB, 15 dB]
      drive.bias: [0, 0.3]
      trim.gain: [3 dB, -11 dB]
  air:
    label: Air
    value: 35%
    turns:
      air.gain_db: [0, 8]
expose:
  - {knob: gate.threshold, label: Gate, range: [-80 dB, -20 dB]}
  - {knob: output.gain, label: Level}
