patchfuse: 1
name: Diode Pedal
description: A model of the two-diode circuit in most distortion pedals, for guitar and bass.
tags: [guitar, bass, pedal]
nodes:
  tighten: {type: filter, mode: highpass, frequency: 80 Hz}
  drive: {type: drive, amount: 10}
  diodes: {type: diode_clipper, resistance: 2.2 kohm, capacitance: 10 nF, oversample: 4}
  tone: {type: filter, mode: lowpass, frequency: 4.5 kHz}
  dc: {type: dc_block}
  output: {type: gain, gain: -4 dB}
wires:
  - in -> tighten -> drive -> diodes -> tone -> dc -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: diodes.capacitance, label: Smoothness}
  - {knob: tone.frequency, label: Tone}
  - {knob: output.gain, label: Level}
