// Live sound: a loop or the microphone, through the patch, to the device.
/* global Loop */
/* exported Player */
"use strict";

/** @typedef {{node: AudioNode, stop: () => void}} Feed */

/**
 * By the name of the error that the browser gives.
 * @type {Record<string, string | undefined>}
 */
const microphoneFaults = {
  NotAllowedError: "the microphone is blocked. Allow it in the browser's settings for this page",
  NotFoundError: "there is no microphone. Plug one in",
  NotReadableError: "the microphone does not answer. Another program may be using it",
};

/** What starts last wins: a start that is overtaken while it waits leaves nothing behind, not even its error. */
class Player {
  /**
   * @param {Uint8Array} code The patch.
   * @param {string} script For the audio thread.
   * @param {() => Settings} settings
   * @param {(error: unknown) => void} onFailure It has stopped by then.
   */
  constructor(code, script, settings, onFailure) {
    this.code = code;
    this.script = script;
    this.settings = settings;
    this.onFailure = onFailure;
    /**
     * The dry sound and what is heard.
     * @type {AnalyserNode[]}
     */
    this.taps = [];
    /** @type {AudioContext | undefined} */
    this.context = undefined;
    /** @type {Promise<AudioWorkletNode> | undefined} */
    this.patch = undefined;
    /**
     * Set while it plays, or is about to.
     * @type {{feed?: Feed} | undefined}
     */
    this.run = undefined;
  }

  sendSettings() {
    this.patch?.then((patch) => patch.port.postMessage(this.settings()), () => {});  // `start` reports a failure.
  }

  /** @param {Promise<Sound> | undefined} sound With none, the microphone plays. */
  async start(sound) {
    this.dropFeed();
    /** @type {{feed?: Feed}} */
    const run = {};
    this.run = run;
    try {
      if (!isSecureContext) throw new Error("live sound needs https. Open this page at an https address, or as a file");
      // Left to itself, an iPhone takes this for an alert, which its silent switch mutes.
      if (navigator.audioSession) navigator.audioSession.type = sound ? "playback" : "play-and-record";
      const context = this.context = this.context || new AudioContext({latencyHint: "interactive"});
      context.resume();  // Before any wait, while the press still allows it.
      const patch = await (this.patch = this.patch || this.openPatch(context));
      if (this.run !== run) return;
      const feed = sound ? Player.openLoop(context, await sound) : await this.openMicrophone(context);
      if (this.run !== run) return feed.stop();
      run.feed = feed;
      feed.node.connect(patch);
    } catch (error) {
      if (this.run === run) this.fail(error);
    }
  }

  stop() {
    this.dropFeed();
    this.run = undefined;
    this.context?.suspend();
  }

  dropFeed() {
    this.run?.feed?.stop();
    this.run?.feed?.node.disconnect();
  }

  /** @param {unknown} error */
  fail(error) {
    this.stop();
    if (this.taps.length === 0) this.patch = undefined;  // The next start tries again.
    this.onFailure(error);
  }

  /**
   * @param {AudioContext} context
   * @returns {Promise<AudioWorkletNode>}
   */
  async openPatch(context) {
    if (!context.audioWorklet) throw new Error("this browser has no audio worklets. Use a newer one");
    // From a file, a browser takes a worklet as a data URL, but not as a blob.
    await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(this.script)}`);
    const patch = new AudioWorkletNode(context, "patch", {
      numberOfOutputs: 2, outputChannelCount: [2, 1], channelCount: 2, channelCountMode: "explicit",
      processorOptions: {code: this.code, settings: this.settings()},
    });
    /** @type {MessageEvent<string>} */
    const {data: fault} = await new Promise((answer) => { patch.port.onmessage = answer; });
    if (fault) throw new Error(fault);
    patch.connect(context.destination, 0);
    this.taps = [1, 0].map((output) => /** @type {AnalyserNode} */ (patch.connect(new AnalyserNode(context), output)));
    return patch;
  }

  /**
   * @param {AudioContext} context
   * @param {Sound} sound
   * @returns {Feed}
   */
  static openLoop(context, {rate, channels}) {
    // A browser mixes quad and 5.1 down. Of any other layout it plays the first two channels.
    const heard = [4, 6].includes(channels.length) ? channels : channels.slice(0, 2);
    const parts = Loop.partsFor({rate, channels: heard}, context.sampleRate);
    const node = new AudioWorkletNode(context, "loop", {numberOfInputs: 0, outputChannelCount: [heard.length]});
    node.port.postMessage(parts, parts.channels.map((samples) => samples.buffer));
    return {node, stop: () => node.port.postMessage(null)};
  }

  /**
   * @param {AudioContext} context
   * @returns {Promise<Feed>}
   */
  async openMicrophone(context) {
    const audio = {echoCancellation: false, noiseSuppression: false, autoGainControl: false};
    const stream = await navigator.mediaDevices.getUserMedia({audio}).catch((/** @type {Error} */ error) => {
      throw new Error(microphoneFaults[error.name] || `the microphone cannot be opened (${error.message})`);
    });
    const tracks = stream.getTracks();
    for (const track of tracks) track.onended = () => this.fail(new Error("the microphone was unplugged or blocked"));
    return {node: context.createMediaStreamSource(stream), stop: () => tracks.forEach((track) => track.stop())};
  }
}
