import type { GpuPrecision } from "./wgsl/shader-source.js";

/** How reals lie in a GPU buffer. */
export interface Encoding {
  bytesPerReal: number;
  encode(values: ArrayLike<number>, into: Float32Array): void;
  /** The first `count`. */
  decode(bytes: ArrayBuffer, count: number): Float32Array | Float64Array;
}

export const ENCODINGS: Record<GpuPrecision, Encoding> = {
  f32: {
    bytesPerReal: 4,
    encode: (values, into) => into.set(values),
    decode: (bytes, count) => new Float32Array(bytes, 0, count),
  },
  df64: {
    bytesPerReal: 8,
    encode(values, pairs) {
      for (let i = 0; i < values.length; i++) {
        pairs[2 * i] = values[i];
        pairs[2 * i + 1] = values[i] - pairs[2 * i];
      }
    },
    decode(bytes, count) {
      const pairs = new Float32Array(bytes);
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = pairs[2 * i] + pairs[2 * i + 1];
      return values;
    },
  },
};
