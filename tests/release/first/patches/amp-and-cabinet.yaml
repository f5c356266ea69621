patchfuse: 1
name: Amp and Cabinet
description: A driven preamp into a speaker cabinet, for a guitar recorded direct. Point the file at any impulse response.
nodes:
  tighten: {type: filter, mode: highpass, frequency: 110 Hz}
  focus: {type: filter, mode: bell, frequency: 900 Hz, q: 0.7, gain_db: 5}
  drive: {type: drive, amount: 12, bias: 0.15}
  preamp: {type: tanh_clip, oversample: 4}
  dc: {type: dc_block, frequency: 20 Hz}
  cabinet: {type: convolver, file: cabinet.wav}
  output: {type: gain, gain: -9.5 dB}
wires:
  - in -> tighten -> focus -> drive -> preamp -> dc -> cabinet -> output -> out
expose: [drive.amount, drive.bias, tighten.frequency, focus.gain_db, output.gain]
