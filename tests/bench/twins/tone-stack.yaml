patchfuse: 1
name: Bench Tone Stack
nodes:
  bass: {type: filter, mode: low_shelf, frequency: 150, gain_db: 4}
  middle: {type: filter, mode: bell, frequency: 700, q: 0.9, gain_db: -6}
  treble: {type: filter, mode: high_shelf, frequency: 3000, gain_db: 5}
  drive: {type: drive, amount: 5}
  clip: {type: hard_clip}
wires:
  - in -> bass -> middle -> treble -> drive -> clip -> out
