// The microphone as blocks of float samples, at the rate of the sound card.

// The browser's processing is off, so that the samples are what a recognizer would get from this microphone.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const QUIETEST_DB = -60;

// Call it from a click. It rejects when there is no microphone, or no permission.
export async function openMicrophone({ onSamples, onLost }) {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
  const context = new AudioContext();
  const close = () => {
    stream.getTracks().forEach((track) => track.stop());
    context.close();
  };
  try {
    await context.audioWorklet.addModule(new URL("capture.js", import.meta.url));
    const capture = new AudioWorkletNode(context, "capture", {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: "explicit",
    });
    capture.port.onmessage = ({ data }) => onSamples(data);
    context.createMediaStreamSource(stream).connect(capture);
    await context.resume();
  } catch (error) {
    close();
    throw error;
  }
  stream.getAudioTracks()[0].onended = onLost;
  return { rate: context.sampleRate, close };
}

// A block's peak from 0 to 1, on a scale of decibels.
export function level(samples) {
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 1e-9);
  return Math.min(1, Math.max(0, 1 - (20 * Math.log10(peak)) / QUIETEST_DB));
}

// Blocks as one mono WAV file of 16 bits.
export function wavFile(blocks, rate) {
  const pcm = blocks.map((block) => Int16Array.from(block, (x) => Math.round(32767 * Math.max(-1, Math.min(1, x)))));
  const size = pcm.reduce((sum, block) => sum + block.byteLength, 0);
  const format = [Uint32Array.of(16), Uint16Array.of(1, 1), Uint32Array.of(rate, 2 * rate), Uint16Array.of(2, 16)];
  const header = ["RIFF", Uint32Array.of(36 + size), "WAVEfmt ", ...format, "data", Uint32Array.of(size)];
  return new Blob([...header, ...pcm], { type: "audio/wav" });
}
