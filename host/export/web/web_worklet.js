// The audio thread.
/* global Engine, Loop */
"use strict";

/** @typedef {{values: number[], dry: boolean}} Settings */

/**
 * Its first output is what is heard. The second is the dry sound, as late as that, for the scope. It posts one message:
 * why it could not start, or an empty string once it has.
 */
class PatchProcessor extends AudioWorkletProcessor {
  /** @param {{processorOptions: {code: Uint8Array, settings: Settings}}} options */
  constructor({processorOptions: {code, settings}}) {
    super();
    this.settings = settings;
    this.dryShare = Number(settings.dry);
    this.position = 0;
    /** @type {Float32Array[]} */
    this.delays = [];
    /** @type {Engine | undefined} */
    this.engine = undefined;
    this.port.onmessage = (/** @type {MessageEvent<Settings>} */ event) => {
      this.settings = event.data;
      if (this.engine) this.engine.set(this.settings.values);
    };
    Engine.start(code, sampleRate, 2).then((engine) => {
      engine.set(this.settings.values);
      this.delays = engine.buffers.map(() => new Float32Array(engine.latency + engine.buffers[0].length));
      this.engine = engine;
      this.port.postMessage("");
    }).catch((/** @type {Error} */ error) => this.port.postMessage(error.message));
  }

  /**
   * @param {Float32Array[][]} inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(inputs, outputs) {
    const engine = this.engine;
    if (!engine) return true;
    const input = inputs[0];
    const heard = outputs[0];
    const frames = heard[0].length;
    const size = this.delays[0].length;
    for (let channel = 0; channel < 2; ++channel) {
      for (let i = 0; i < frames; ++i) {
        const sample = input.length > 0 ? input[channel % input.length][i] : 0;
        engine.buffers[channel][i] = this.delays[channel][(this.position + i) % size] = sample;
      }
    }
    engine.process(frames);
    const fadeStep = (this.settings.dry ? 1 : -1) / (0.02 * sampleRate);
    for (let i = 0; i < frames; ++i) {
      this.dryShare = Math.min(Math.max(this.dryShare + fadeStep, 0), 1);
      const late = (this.position + i + size - engine.latency) % size;
      for (let channel = 0; channel < 2; ++channel) {
        const wet = engine.buffers[channel][i];
        heard[channel][i] = this.dryShare * this.delays[channel][late] + (1 - this.dryShare) * wet;
      }
      outputs[1][0][i] = this.delays[0][late];
    }
    this.position = (this.position + frames) % size;
    return true;
  }
}

/** It is sent the parts of a loop, and later null, which ends it. */
class LoopProcessor extends AudioWorkletProcessor {
  constructor() {
    super();
    /** @type {Loop | null | undefined} */
    this.loop = undefined;
    this.port.onmessage = (/** @type {MessageEvent<LoopParts | null>} */ {data}) => {
      this.loop = data && new Loop(data, sampleRate);
    };
  }

  /**
   * @param {Float32Array[][]} _inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(_inputs, outputs) {
    this.loop?.playInto(outputs[0]);
    return this.loop !== null;
  }
}

registerProcessor("patch", PatchProcessor);
registerProcessor("loop", LoopProcessor);
