patchfuse: 1
name: Amp and Cabinet
description: A driven preamp into a speaker cabinet, for a guitar recorded direct. Point the file at any impulse response.
tags: [guitar, amp]
nodes:
  tighten: {type: filter, mode: highpass, frequency: 110 Hz}
  focus: {type: filter, mode: bell, frequency: 900 Hz, q: 0.7, gain_db: 5}
  drive: {type: drive, amount: 12, bias: 0.15}
  preamp: {type: tanh_clip, oversample: 4}
  dc: {type: dc_block, frequency: 20 Hz}
  cabinet: {type: convolver, file: cabinet.wav, normalize: true}
  output: {type: gain, gain: -9.5 dB}
  level: {type: gain, gain: -2.54477 dB}  # Plays any response at the level of cabinet.wav as recorded.
wires:
  - in -> tighten -> focus -> drive -> preamp -> dc -> cabinet -> level -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: drive.bias, label: Bias}
  - {knob: tighten.frequency, label: Low Cut}
  - {knob: focus.gain_db, label: Mids}
  - {knob: output.gain, label: Level}
