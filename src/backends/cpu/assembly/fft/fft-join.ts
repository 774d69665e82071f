// The twins of shaders/fft/unit-roots.wgsl and fft-join.wgsl. Stockham's passes compose, so a large radix is a run of small ones.

import { mulAdd } from "../arithmetic/elementary";
import { conjugate, pairAt, setPair, timesI, turn } from "../arithmetic/pairs";
import { borrow } from "../memory";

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

function twiddled(z: v128, root: usize): v128 {
  return mulAdd(z, v128.load64_splat(root), f64x2.mul(timesI(z), v128.load64_splat(root, 8)));
}

function storeFour(to: usize, gap: usize, a: v128, b: v128, c: v128, d: v128): void {
  const evenSum = f64x2.add(a, c);
  const evenDifference = f64x2.sub(a, c);
  const oddSum = f64x2.add(b, d);
  const oddDifference = timesI(f64x2.sub(b, d));
  v128.store(to, f64x2.add(evenSum, oddSum));
  v128.store(to + gap, f64x2.add(evenDifference, oddDifference));
  v128.store(to + 2 * gap, f64x2.sub(evenSum, oddSum));
  v128.store(to + 3 * gap, f64x2.sub(evenDifference, oddDifference));
}

function joinFours(size: i32, span: i32, roots: usize, before: usize, after: usize): void {
  const quarter = usize(size) << 2;
  const gap = usize(span) << 4;
  const rootGap = quarter / usize(span);
  let to = after;
  for (let from = before; from < before + quarter; to += 3 * gap) {
    for (let turned: usize = 0; turned < quarter; turned += rootGap, from += 16, to += 16) {
      const b = twiddled(v128.load(from + quarter), roots + turned);
      const c = twiddled(v128.load(from + 2 * quarter), roots + 2 * turned);
      const d = twiddled(v128.load(from + 3 * quarter), roots + 3 * turned);
      storeFour(to, gap, v128.load(from), b, c, d);
    }
  }
}

/** The first pass has no twiddles. */
function firstFours(size: i32, before: usize, after: usize): void {
  const quarter = usize(size) << 2;
  for (let from = before, to = after; from < before + quarter; from += 16, to += 64) {
    const b = v128.load(from + quarter);
    storeFour(to, 16, v128.load(from), b, v128.load(from + 2 * quarter), v128.load(from + 3 * quarter));
  }
}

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
  const passes = (ctz(radix) + 1) >> 1;
  for (let start: usize = 0; start < usize(points) << 4; start += bytes) {
    let from = before + start;
    // The passes go to and fro, so that the last one ends in the output.
    let to = passes & 1 ? after + start : spare;
    let other = passes & 1 ? spare : after + start;
    if (multiplies) {
      for (let n = 0; n < size; n++) setPair(other, n, f64x2.mul(pairAt(from, n), pairAt(factors + start, n)));
      from = other;
    }
    for (let length = span; length < span * radix; length *= 4) {
      if (2 * length === span * radix) joinTwos(size, length, roots, from, to);
      else if (length === 1) firstFours(size, from, to);
      else joinFours(size, length, roots, from, to);
      from = to;
      to = other;
      other = from;
    }
  }
}
