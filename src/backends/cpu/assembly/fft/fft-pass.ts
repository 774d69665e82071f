// The twin of shaders/fft/fft-pass.wgsl. The two lanes are a number's real and imaginary parts.

import { cosine, mulAdd, sine, splat } from "../arithmetic/elementary";
import { allocate } from "../memory";

export function fftPass(items: i32, size: i32, span: i32, repeatBits: i32, before: usize, after: usize): void {
  // For each twiddle, (cos, cos) and (−sin, sin).
  const twiddles = allocate(usize(span) * 32);
  for (let k = 0; k < span; k++) {
    v128.store(twiddles + k * 32, cosine(splat((Math.PI * k) / span)));
    v128.store(twiddles + k * 32, f64x2.mul(sine, f64x2(-1, 1)), 16);
  }
  const half = size >> 1;
  for (let item = 0; item < items; item++) {
    const k = item & (span - 1);
    const from = 2 * item - (item & (half - 1));
    const a = v128.load(before + (from >> repeatBits) * 16);
    const b = v128.load(before + ((from + half) >> repeatBits) * 16);
    const crossed = f64x2.mul(v128.shuffle<f64>(b, b, 1, 0), v128.load(twiddles + k * 32, 16));
    const turned = mulAdd(b, v128.load(twiddles + k * 32), crossed);
    const to = after + (2 * item - k) * 16;
    v128.store(to, f64x2.add(a, turned));
    v128.store(to + span * 16, f64x2.sub(a, turned));
  }
}
