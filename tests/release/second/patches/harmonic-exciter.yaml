patchfuse: 1
name: Harmonic Exciter
description: Adds a second and a third harmonic to the upper mids, for a dull vocal, guitar or mix.
tags: [vocals, saturation, live]
nodes:
  focus: {type: filter, mode: highpass}
  # A steady level gets steady harmonics.
  even_out: {type: compressor, threshold: -30 dB, ratio: 3, attack: 1 ms, release: 60 ms, makeup: 20 dB}
  overtones: {type: harmonics, oversample: 2, antialias: true}
  clean_up: {type: filter, mode: highpass}
  amount: {type: gain}
  output: {type: gain, gain: -1 dB}
  offset: {type: dc_block}
wires:
  - in -> output -> offset -> out
  - in -> focus -> even_out -> overtones -> clean_up -> amount -> output
macros:
  amount:
    label: Amount
    value: 50%
    turns:
      amount.gain: [-40 dB, 0 dB]
  tune:
    label: Tune
    value: 40%
    turns:
      focus.frequency: [700 Hz, 5 kHz]
      clean_up.frequency: [1 kHz, 7 kHz]
  # T₃ is 4x³ − 3x, so three times as much h1 leaves only the new overtones.
  edge:
    label: Edge
    value: 30%
    turns:
      overtones.h1: [0, 1.5]
      overtones.h2: [1, 0.2]
      overtones.h3: [0, 0.5]
expose:
  - {knob: output.gain, label: Level}
