patchfuse: 1
name: Bench Overdrive
nodes:
  tighten: {type: filter, mode: highpass, frequency: 720}
  drive: {type: drive, amount: 20}
  clip: {type: fast_atan}
  tone: {type: filter, mode: lowpass, frequency: 3200}
  hum: {type: filter, mode: notch, frequency: 50, q: 4}
wires:
  - in -> tighten -> drive -> clip -> tone -> hum -> out
  - in -> tone
