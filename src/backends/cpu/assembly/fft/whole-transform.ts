// Stockham's FFT of at least 8 points. A pass leaves the kth term of the transforms of all the decimated series side by
// side. Neighbouring series share their twiddles, so two of them take the two lanes, real and imaginary parts apart.

import { mulAdd } from "../arithmetic/elementary";
import { timesI, twiddled } from "../arithmetic/pairs";

/** Stores a and b as their two real parts, and then their two imaginary parts. */
function storeApart(to: usize, a: v128, b: v128): void {
  v128.store(to, v128.shuffle<f64>(a, b, 0, 2));
  v128.store(to, v128.shuffle<f64>(a, b, 1, 3), 16);
}

/** The other way round, for one of the two lanes. */
function firstOf(from: usize): v128 {
  return v128.shuffle<f64>(v128.load(from), v128.load(from, 16), 0, 2);
}

function secondOf(from: usize): v128 {
  return v128.shuffle<f64>(v128.load(from), v128.load(from, 16), 1, 3);
}

function storeFour(
  to: usize,
  gap: usize,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
): void {
  const evenRe = f64x2.add(aRe, cRe);
  const oddRe = f64x2.add(bRe, dRe);
  v128.store(to, f64x2.add(evenRe, oddRe));
  v128.store(to + 2 * gap, f64x2.sub(evenRe, oddRe));
  const evenIm = f64x2.add(aIm, cIm);
  const oddIm = f64x2.add(bIm, dIm);
  v128.store(to, f64x2.add(evenIm, oddIm), 16);
  v128.store(to + 2 * gap, f64x2.sub(evenIm, oddIm), 16);
  const alongRe = f64x2.sub(aRe, cRe);
  const acrossIm = f64x2.sub(bIm, dIm);
  v128.store(to + gap, f64x2.sub(alongRe, acrossIm));
  v128.store(to + 3 * gap, f64x2.add(alongRe, acrossIm));
  const alongIm = f64x2.sub(aIm, cIm);
  const acrossRe = f64x2.sub(bRe, dRe);
  v128.store(to + gap, f64x2.add(alongIm, acrossRe), 16);
  v128.store(to + 3 * gap, f64x2.sub(alongIm, acrossRe), 16);
}

/** The first pass has no twiddles. It joins in twos where the size is no power of four. */
function firstTwos(half: usize, before: usize, after: usize): void {
  for (let from = before, to = after; from < before + half; from += 32, to += 32) {
    const a = v128.load(from);
    const nextA = v128.load(from, 16);
    const b = v128.load(from + half);
    const nextB = v128.load(from + half, 16);
    storeApart(to, f64x2.add(a, b), f64x2.add(nextA, nextB));
    storeApart(to + half, f64x2.sub(a, b), f64x2.sub(nextA, nextB));
  }
}

function firstFours(quarter: usize, before: usize, after: usize): void {
  for (let a = before, to = after; a < before + quarter; a += 32, to += 32) {
    const b = a + quarter;
    const c = b + quarter;
    const d = c + quarter;
    storeFour(
      to,
      quarter,
      firstOf(a),
      secondOf(a),
      firstOf(b),
      secondOf(b),
      firstOf(c),
      secondOf(c),
      firstOf(d),
      secondOf(d),
    );
  }
}

/** `gap` is the bytes of the series that are left after it. */
function middleFours(quarter: usize, gap: usize, roots: usize, before: usize, after: usize): void {
  for (let turned: usize = 0; turned < quarter; turned += gap) {
    const c1 = v128.load64_splat(roots + turned);
    const s1 = v128.load64_splat(roots + turned + 8);
    const c2 = v128.load64_splat(roots + 2 * turned);
    const s2 = v128.load64_splat(roots + 2 * turned + 8);
    const c3 = v128.load64_splat(roots + 3 * turned);
    const s3 = v128.load64_splat(roots + 3 * turned + 8);
    let to = after + turned;
    let from = before + 4 * turned;
    const end = to + gap;
    do {
      const bRe = v128.load(from + gap);
      const bIm = v128.load(from + gap, 16);
      const cRe = v128.load(from + 2 * gap);
      const cIm = v128.load(from + 2 * gap, 16);
      const dRe = v128.load(from + 3 * gap);
      const dIm = v128.load(from + 3 * gap, 16);
      storeFour(
        to,
        quarter,
        v128.load(from),
        v128.load(from, 16),
        f64x2.sub(f64x2.mul(bRe, c1), f64x2.mul(bIm, s1)),
        mulAdd(bRe, s1, f64x2.mul(bIm, c1)),
        f64x2.sub(f64x2.mul(cRe, c2), f64x2.mul(cIm, s2)),
        mulAdd(cRe, s2, f64x2.mul(cIm, c2)),
        f64x2.sub(f64x2.mul(dRe, c3), f64x2.mul(dIm, s3)),
        mulAdd(dRe, s3, f64x2.mul(dIm, c3)),
      );
      from += 32;
      to += 32;
    } while (to < end);
  }
}

/** Joins the last four series, and puts each number's parts together again. */
function lastFours(quarter: usize, roots: usize, before: usize, after: usize): void {
  for (let turned: usize = 0, from = before; turned < quarter; turned += 16, from += 64) {
    const a = firstOf(from);
    const b = twiddled(secondOf(from), roots + turned);
    const c = twiddled(firstOf(from + 32), roots + 2 * turned);
    const d = twiddled(secondOf(from + 32), roots + 3 * turned);
    const even = f64x2.add(a, c);
    const odd = f64x2.add(b, d);
    const along = f64x2.sub(a, c);
    const across = timesI(f64x2.sub(b, d));
    const to = after + turned;
    v128.store(to, f64x2.add(even, odd));
    v128.store(to + quarter, f64x2.add(along, across));
    v128.store(to + 2 * quarter, f64x2.sub(even, odd));
    v128.store(to + 3 * quarter, f64x2.sub(along, across));
  }
}

/** The passes go to and fro between `first` and `second`, and so end in `first` if they are odd in number. `input` may be `second`. */
export function transformWhole(size: i32, roots: usize, input: usize, first: usize, second: usize): void {
  const quarter = usize(size) << 2;
  const isOdd = ctz(size) & 1;
  if (isOdd) firstTwos(2 * quarter, input, first);
  else firstFours(quarter, input, first);
  for (let gap = quarter >> (isOdd ? 1 : 2); gap > 16; gap >>= 2) {
    middleFours(quarter, gap, roots, first, second);
    const written = second;
    second = first;
    first = written;
  }
  lastFours(quarter, roots, first, second);
}
