// The twins of shaders/fft/unit-roots.wgsl and fft-join.wgsl.

import { conjugate, pairAt, setPair, timesI, turn, twiddled } from "../arithmetic/pairs";
import { borrow } from "../memory";
import { transformWhole } from "./whole-transform";

/** An eighth of the circle is computed, and the rest mirrored from it. */
export function unitRoots(items: i32, roots: usize): void {
  const quarter = items >> 2;
  for (let n = 0; n <= quarter >> 1; n++) {
    const root = turn((2 * Math.PI * n) / items);
    setPair(roots, quarter - n, timesI(conjugate(root)));
    setPair(roots, n, root);
  }
  for (let n = quarter; n < items; n++) setPair(roots, n, timesI(pairAt(roots, n - quarter)));
}

/** Stockham's passes compose, so any join is a run of these. They serve the shortest transforms, and parts of longer ones. */
function joinTwos(size: i32, span: i32, roots: usize, before: usize, after: usize): void {
  const half = usize(size) << 3;
  const gap = usize(span) << 4;
  const rootGap = half / usize(span);
  let to = after;
  for (let from = before; from < before + half; to += gap) {
    for (let turned: usize = 0; turned < half; turned += rootGap, from += 16, to += 16) {
      const a = v128.load(from);
      const b = twiddled(v128.load(from + half), roots + turned);
      v128.store(to, f64x2.add(a, b));
      v128.store(to + gap, f64x2.sub(a, b));
    }
  }
}

export function fftJoin(
  _items: i32,
  points: i32,
  size: i32,
  span: i32,
  radix: i32,
  multiplies: i32,
  roots: usize,
  before: usize,
  factors: usize,
  after: usize,
): void {
  const bytes = usize(size) << 4;
  const spare = borrow(bytes);
  const isWhole = radix === size && size >= 8;
  const passes = isWhole ? (ctz(radix) + 1) >> 1 : ctz(radix);
  for (let start: usize = 0; start < usize(points) << 4; start += bytes) {
    let from = before + start;
    // The passes go to and fro, so that the last one ends in the output.
    let to = passes & 1 ? after + start : spare;
    let other = passes & 1 ? spare : after + start;
    if (multiplies) {
      for (let n = 0; n < size; n++) setPair(other, n, f64x2.mul(pairAt(from, n), pairAt(factors + start, n)));
      from = other;
    }
    if (isWhole) transformWhole(size, roots, from, to, other);
    for (let length = span; length < span * radix && !isWhole; length *= 2) {
      joinTwos(size, length, roots, from, to);
      from = to;
      to = other;
      other = from;
    }
  }
}
