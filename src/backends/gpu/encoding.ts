import type { GpuPrecision } from "./shader-source.js";

/** How reals lie in a GPU buffer. */
export interface Encoding {
  bytesPerReal: number;
  encode(values: ArrayLike<number>): Float32Array<ArrayBuffer>;
  decode(bytes: ArrayBuffer): Float32Array | Float64Array;
}

export const ENCODINGS: Record<GpuPrecision, Encoding> = {
  f32: {
    bytesPerReal: 4,
    encode: (values) => new Float32Array(values),
    decode: (bytes) => new Float32Array(bytes),
  },
  df64: {
    bytesPerReal: 8,
    encode(values) {
      const pairs = new Float32Array(2 * values.length);
      for (let i = 0; i < values.length; i++) {
        pairs[2 * i] = values[i];
        pairs[2 * i + 1] = values[i] - pairs[2 * i];
      }
      return pairs;
    },
    decode(bytes) {
      const pairs = new Float32Array(bytes);
      const values = new Float64Array(pairs.length / 2);
      for (let i = 0; i < values.length; i++) values[i] = pairs[2 * i] + pairs[2 * i + 1];
      return values;
    },
  },
};
