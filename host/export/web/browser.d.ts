// What TypeScript's own library leaves out: an audio worklet's surroundings, and Safari's audio session.
declare const sampleRate: number;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new (options: never) => AudioWorkletProcessor): void;
interface Navigator {
  readonly audioSession?: {type: "playback" | "play-and-record"};
}
