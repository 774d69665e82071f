// The butterflies of shaders/convolve-lines.wgsl, on many lines at once. A row holds one place of every line: first
// the lines that ride as real parts, then as many that ride as imaginary parts. So no vector is ever shuffled.

import { mulAdd } from "../elementary";

export const ROW_LINES: i32 = 32;
export const ROW_BYTES: usize = 256;
const PART: usize = 128;

function sumOf(a: usize, b: usize): v128 {
  return f64x2.add(v128.load(a), v128.load(b));
}

function differenceOf(a: usize, b: usize): v128 {
  return f64x2.sub(v128.load(a), v128.load(b));
}

function storeTurned(at: usize, re: v128, im: v128, root: usize): void {
  const cosine = v128.load64_splat(root);
  const sine = v128.load64_splat(root, 8);
  v128.store(at, f64x2.sub(f64x2.mul(re, cosine), f64x2.mul(im, sine)));
  v128.store(at, mulAdd(re, sine, f64x2.mul(im, cosine)), PART);
}

function splitFour(a: usize, gap: usize, roots: usize, turn: usize): void {
  const b = a + gap;
  const c = b + gap;
  const d = c + gap;
  const evenRe = sumOf(a, c);
  const evenIm = sumOf(a + PART, c + PART);
  const oddRe = sumOf(b, d);
  const oddIm = sumOf(b + PART, d + PART);
  const acrossRe = differenceOf(a, c);
  const acrossIm = differenceOf(a + PART, c + PART);
  const turnedRe = differenceOf(d + PART, b + PART);
  const turnedIm = differenceOf(b, d);
  v128.store(a, f64x2.add(evenRe, oddRe));
  v128.store(a, f64x2.add(evenIm, oddIm), PART);
  storeTurned(b, f64x2.sub(evenRe, oddRe), f64x2.sub(evenIm, oddIm), roots + 2 * turn);
  storeTurned(c, f64x2.add(acrossRe, turnedRe), f64x2.add(acrossIm, turnedIm), roots + turn);
  storeTurned(d, f64x2.sub(acrossRe, turnedRe), f64x2.sub(acrossIm, turnedIm), roots + 3 * turn);
}

function turnedBackRe(at: usize, root: usize): v128 {
  return mulAdd(v128.load(at), v128.load64_splat(root), f64x2.mul(v128.load(at, PART), v128.load64_splat(root, 8)));
}

function turnedBackIm(at: usize, root: usize): v128 {
  const along = f64x2.mul(v128.load(at, PART), v128.load64_splat(root));
  return f64x2.sub(along, f64x2.mul(v128.load(at), v128.load64_splat(root, 8)));
}

function storeBoth(at: usize, gap: usize, x: v128, y: v128): void {
  v128.store(at, f64x2.add(x, y));
  v128.store(at + gap, f64x2.sub(x, y));
}

function rejoinFour(a: usize, gap: usize, roots: usize, turn: usize): void {
  const b = a + gap;
  const levelRe = v128.load(a);
  const levelIm = v128.load(a, PART);
  const secondRe = turnedBackRe(b, roots + 2 * turn);
  const secondIm = turnedBackIm(b, roots + 2 * turn);
  const firstRe = turnedBackRe(b + gap, roots + turn);
  const firstIm = turnedBackIm(b + gap, roots + turn);
  const thirdRe = turnedBackRe(b + 2 * gap, roots + 3 * turn);
  const thirdIm = turnedBackIm(b + 2 * gap, roots + 3 * turn);
  storeBoth(a, 2 * gap, f64x2.add(levelRe, secondRe), f64x2.add(firstRe, thirdRe));
  storeBoth(a + PART, 2 * gap, f64x2.add(levelIm, secondIm), f64x2.add(firstIm, thirdIm));
  storeBoth(b, 2 * gap, f64x2.sub(levelRe, secondRe), f64x2.sub(firstIm, thirdIm));
  storeBoth(b + PART, 2 * gap, f64x2.sub(levelIm, secondIm), f64x2.sub(thirdRe, firstRe));
}

/** The last halving, the multipliers and the first doubling. They are real, so both parts are treated alike. */
function multiplyTwo(a: usize, multipliers: usize): void {
  const even = f64x2.mul(sumOf(a, a + ROW_BYTES), v128.load64_splat(multipliers));
  storeBoth(a, ROW_BYTES, even, f64x2.mul(differenceOf(a, a + ROW_BYTES), v128.load64_splat(multipliers, 8)));
}

/** Multiplies one part of the even frequencies of four rows, and joins to them the two sums of the odd ones. */
function finishPart(a: usize, multipliers: usize, oddSum: v128, oddDifference: v128): void {
  const even = sumOf(a, a + 2 * ROW_BYTES);
  const odd = sumOf(a + ROW_BYTES, a + 3 * ROW_BYTES);
  const level = f64x2.mul(f64x2.add(even, odd), v128.load64_splat(multipliers));
  const second = f64x2.mul(f64x2.sub(even, odd), v128.load64_splat(multipliers, 8));
  storeBoth(a, 2 * ROW_BYTES, f64x2.add(level, second), oddSum);
  storeBoth(a + ROW_BYTES, 2 * ROW_BYTES, f64x2.sub(level, second), oddDifference);
}

/** The last two halvings, which have no twiddles, the multipliers and the first two doublings. */
function multiplyFour(a: usize, multipliers: usize): void {
  const b = a + ROW_BYTES;
  const c = b + ROW_BYTES;
  const d = c + ROW_BYTES;
  const acrossRe = differenceOf(a, c);
  const acrossIm = differenceOf(a + PART, c + PART);
  const turnedRe = differenceOf(d + PART, b + PART);
  const turnedIm = differenceOf(b, d);
  const firstRe = f64x2.mul(f64x2.add(acrossRe, turnedRe), v128.load64_splat(multipliers, 16));
  const firstIm = f64x2.mul(f64x2.add(acrossIm, turnedIm), v128.load64_splat(multipliers, 16));
  const thirdRe = f64x2.mul(f64x2.sub(acrossRe, turnedRe), v128.load64_splat(multipliers, 24));
  const thirdIm = f64x2.mul(f64x2.sub(acrossIm, turnedIm), v128.load64_splat(multipliers, 24));
  finishPart(a, multipliers, f64x2.add(firstRe, thirdRe), f64x2.sub(firstIm, thirdIm));
  finishPart(a + PART, multipliers, f64x2.add(firstIm, thirdIm), f64x2.sub(thirdRe, firstRe));
}

/** Convolves `size` rows in place. */
export function convolveRows(rows: usize, size: i32, roots: usize, multipliers: usize): void {
  const bytes = usize(size) * ROW_BYTES;
  const leastGap: usize = (4 * ROW_BYTES) >> usize(ctz(size) & 1);
  for (let gap = bytes >> 2; gap >= leastGap; gap >>= 2) {
    const rootGap = (bytes / gap) << 2;
    for (let group = rows; group < rows + bytes; group += 4 * gap) {
      for (let row = group, turn: usize = 0; row < group + gap; row += ROW_BYTES, turn += rootGap) {
        for (let at = row; at < row + PART; at += 16) splitFour(at, gap, roots, turn);
      }
    }
  }
  for (let row = rows, own = multipliers; row < rows + bytes; row += leastGap, own += (leastGap / ROW_BYTES) << 3) {
    if (leastGap === 2 * ROW_BYTES) for (let at = row; at < row + ROW_BYTES; at += 16) multiplyTwo(at, own);
    else for (let at = row; at < row + PART; at += 16) multiplyFour(at, own);
  }
  for (let gap = leastGap; gap < bytes; gap <<= 2) {
    const rootGap = (bytes / gap) << 2;
    for (let group = rows; group < rows + bytes; group += 4 * gap) {
      for (let row = group, turn: usize = 0; row < group + gap; row += ROW_BYTES, turn += rootGap) {
        for (let at = row; at < row + PART; at += 16) rejoinFour(at, gap, roots, turn);
      }
    }
  }
}
