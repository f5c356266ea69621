patchfuse: 1
name: Pedalboard
description: A gate, a compressor, a boost and a diode pedal into a cabinet. The pedals are other presets. Swap a pedal by changing what it uses, or switch on the wah by taking off its bypass.
tags: [guitar, pedal, live]
nodes:
  gate: {type: gate, threshold: -60 dB}
  sustain: {type: compressor, ratio: 4, attack: 8 ms, release: 200 ms}
  wah: {type: patch, use: auto-wah, bypass: true}
  boost: {type: patch, use: soft-clipper, antialias: true}
  pedal: {type: patch, use: diode-pedal}
  cabinet: {type: convolver, file: cabinet.wav, normalize: true}
  output: {type: gain, gain: -6.9 dB}
wires:
  - in -> gate -> sustain -> wah -> boost -> pedal -> cabinet -> output -> out
macros:
  sustain:
    label: Sustain
    value: 40%
    turns:
      sustain.threshold: [-6 dB, -40 dB]
      sustain.makeup: [0 dB, 16 dB]
  dirt:
    label: Dirt
    value: 50%
    turns:
      pedal.drive_amount: [1.5, 60]
      pedal.output_gain: [2 dB, -6 dB]
  tone:
    label: Tone
    value: 60%
    turns:
      pedal.tone_frequency: [1 kHz, 9 kHz]
expose:
  - {knob: gate.threshold, label: Gate, range: [-80 dB, -20 dB]}
  - {knob: boost.drive_amount, label: Boost}
  - {knob: output.gain, label: Level}
