// The patch, on any number of channels. Both the page and its audio thread run this file.
/* exported Engine */
"use strict";

/**
 * What wrappers/web_module.hpp exports.
 * @typedef {object} Voice
 * @property {WebAssembly.Memory} memory
 * @property {() => void} _initialize
 * @property {() => number} channels
 * @property {() => number} bufferFrames
 * @property {(channel: number) => number} buffer
 * @property {(rate: number) => number} prepare
 * @property {(index: number, value: number) => void} set
 * @property {(frames: number) => void} process
 */

class Engine {
  /**
   * @param {BufferSource} code
   * @param {number} rate
   * @param {number} channels
   * @returns {Promise<Engine>}
   */
  static async start(code, rate, channels) {
    if (!WebAssembly.validate(code)) throw new Error("this browser has no WebAssembly SIMD. Use a newer one");
    const module = await WebAssembly.compile(code);
    // The C++ library asks for a few system calls, which it would make only to report a crash.
    const imports = {wasi_snapshot_preview1: new Proxy({}, {get: () => () => 0})};
    /** @type {Voice[]} */
    const voices = [];
    do {
      const voice = /** @type {Voice} */ ((await WebAssembly.instantiate(module, imports)).exports);
      voice._initialize();
      voices.push(voice);
    } while (voices.length * voices[0].channels() < channels);
    return new Engine(voices, rate);
  }

  /**
   * @param {Voice[]} voices
   * @param {number} rate
   */
  constructor(voices, rate) {
    this.voices = voices;
    this.latency = voices.map((voice) => voice.prepare(rate))[0];
    /** Each channel's samples, which `process` changes in place. The memory has stopped growing by now. */
    this.buffers = voices.flatMap((voice) => Array.from({length: voice.channels()},
      (_, channel) => new Float32Array(voice.memory.buffer, voice.buffer(channel), voice.bufferFrames())));
  }

  /** @param {number[]} values One for each control. */
  set(values) {
    for (const voice of this.voices) values.forEach((value, index) => voice.set(index, value));
  }

  /** @param {number} frames */
  process(frames) {
    for (const voice of this.voices) voice.process(frames);
  }
}
