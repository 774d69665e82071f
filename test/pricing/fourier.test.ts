import { beforeAll, expect, test } from "vitest";
import { Scratch } from "../../src/backends/backend.js";
import { Fourier } from "../../src/methods/fourier.js";
import { BACKEND, newBackend, onBackend } from "../support/backend.js";

const PRECISIONS = BACKEND === "gpu" ? ["f32", "df64"] : ["f64"];

/** Repeatable numbers in [−1, 1] that f32 holds exactly. */
const noise = (length, seed) => Float64Array.from({ length }, (_, n) => Math.fround(Math.sin(seed + 0.37 * n * n)));

/** The least that a GPU has, and all that this back end has. */
const KINDS = PRECISIONS.flatMap((precision) => [1024, Infinity].map((radix) => [precision, radix]));

onBackend.for(KINDS)("the batched FFT in %s, with a radix of at most %d", ([precision, radix]) => {
  const opened = [];
  beforeAll(async () => {
    const backend = await newBackend();
    opened.push(precision === "df64" ? backend.doubled() : backend);
    opened[0].limits = { ...opened[0].limits, radix: Math.min(opened[0].limits.radix, radix) };
  });

  async function run(length, commandsOf) {
    const [backend] = opened;
    const [fourier, output] = [new Fourier(backend), new Scratch(length)];
    const commands = commandsOf(fourier, output);
    const values = await backend.run({ commands: [...fourier.setUp, ...commands], output }, (read) => read.slice());
    return { values, commands, roundoff: backend.roundoff };
  }

  test.for([4, 8, 16, 32, 64, 512, 1024, 2048, 4096, 8192])("of %d points is the sum that defines it", async (size) => {
    const [count, input] = [3, noise(6 * size, size)];
    const { values, commands, roundoff } = await run(input.length, (fourier, output) =>
      fourier.transform(size, count, input, output),
    );
    expect(commands).toHaveLength(size > opened[0].limits.radix ? 2 : 1);
    for (let entry = 0; entry < count * size; entry += size > 32 ? 37 : 1) {
      const [first, j] = [entry - (entry % size), entry % size];
      let [re, im] = [0, 0];
      for (let n = 0; n < size; n++) {
        const [angle, at] = [(2 * Math.PI * ((j * n) % size)) / size, 2 * (first + n)];
        re += input[at] * Math.cos(angle) - input[at + 1] * Math.sin(angle);
        im += input[at] * Math.sin(angle) + input[at + 1] * Math.cos(angle);
      }
      expect(Math.hypot(values[2 * entry] - re, values[2 * entry + 1] - im)).toBeLessThan(
        16 * roundoff * Math.sqrt(size),
      );
    }
  });

  test.for([64, 2 ** 20, 2 ** 21])("convolves two sequences of %d points", async (size) => {
    // Hermitian sequences have real transforms, so one complex number carries two of them, as in an induction.
    const spikes = [
      [3, 0.5],
      [size / 2 - 5, -0.25],
    ];
    const [signal, filter] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    const wave = noise(size, 1);
    for (let n = 0; n < size; n++) signal[2 * n] = signal[2 * n + 1] = wave[Math.min(n, size - n)];
    for (const [at, height] of spikes) for (const n of [at, size - at]) filter.set([height, -2 * height], 2 * n);
    const [left, right] = [new Scratch(2 * size), new Scratch(2 * size)];
    const { values, roundoff } = await run(2 * size, (fourier, output) => [
      ...fourier.transform(size, 1, signal, left),
      ...fourier.transform(size, 1, filter, right),
      ...fourier.transform(size, 1, left, output, right),
    ]);
    const signalAt = (n) => signal[2 * (n & (size - 1))];
    let worst = 0;
    for (let n = 0; n < size; n++) {
      const direct = spikes.reduce((sum, [at, height]) => sum + height * (signalAt(n - at) + signalAt(n + at)), 0);
      worst = Math.max(worst, Math.abs(values[2 * n] / size - direct), Math.abs(values[2 * n + 1] / size + 2 * direct));
    }
    expect(worst).toBeLessThan(100 * roundoff);
  });
});
