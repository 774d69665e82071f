// The butterflies of shaders/basket/convolve-lines.wgsl, on many lines at once. A row holds one place of every line: first
// the lines that ride as real parts, then as many that ride as imaginary parts. So no vector is ever shuffled.

import { mulAdd } from "../arithmetic/elementary";

export const ROW_LINES: i32 = 32;
export const ROW_BYTES: usize = 256;
const PART: usize = 128;

function sumOf(a: usize, b: usize): v128 {
  return f64x2.add(v128.load(a), v128.load(b));
}

function differenceOf(a: usize, b: usize): v128 {
  return f64x2.sub(v128.load(a), v128.load(b));
}

function productRe(re: v128, im: v128, factor: usize): v128 {
  return f64x2.sub(f64x2.mul(re, v128.load64_splat(factor)), f64x2.mul(im, v128.load64_splat(factor, 8)));
}

function productIm(re: v128, im: v128, factor: usize): v128 {
  return mulAdd(re, v128.load64_splat(factor, 8), f64x2.mul(im, v128.load64_splat(factor)));
}

function storeTurned(at: usize, re: v128, im: v128, root: usize): void {
  const turnedIm = productIm(re, im, root);
  v128.store(at, productRe(re, im, root));
  v128.store(at, turnedIm, PART);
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

/** Multiplies the sum and the difference of two numbers by neighbouring multipliers, and stores their sum and difference. */
function multiplyPair(at: usize, gap: usize, xRe: v128, xIm: v128, yRe: v128, yIm: v128, multipliers: usize): void {
  const sumRe = f64x2.add(xRe, yRe);
  const sumIm = f64x2.add(xIm, yIm);
  const differenceRe = f64x2.sub(xRe, yRe);
  const differenceIm = f64x2.sub(xIm, yIm);
  storeBoth(at, gap, productRe(sumRe, sumIm, multipliers), productRe(differenceRe, differenceIm, multipliers + 16));
  storeBoth(
    at + PART,
    gap,
    productIm(sumRe, sumIm, multipliers),
    productIm(differenceRe, differenceIm, multipliers + 16),
  );
}

/** The last halving, the multipliers and the first doubling. */
function multiplyTwo(a: usize, multipliers: usize): void {
  const b = a + ROW_BYTES;
  multiplyPair(a, ROW_BYTES, v128.load(a), v128.load(a, PART), v128.load(b), v128.load(b, PART), multipliers);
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
  multiplyPair(
    a,
    ROW_BYTES,
    sumOf(a, c),
    sumOf(a + PART, c + PART),
    sumOf(b, d),
    sumOf(b + PART, d + PART),
    multipliers,
  );
  multiplyPair(c, ROW_BYTES, acrossRe, acrossIm, turnedRe, turnedIm, multipliers + 32);
  const backRe = v128.load(d, PART);
  const backIm = f64x2.neg(v128.load(d));
  storeBoth(a, 2 * ROW_BYTES, v128.load(a), v128.load(c));
  storeBoth(a + PART, 2 * ROW_BYTES, v128.load(a, PART), v128.load(c, PART));
  storeBoth(b, 2 * ROW_BYTES, v128.load(b), backRe);
  storeBoth(b + PART, 2 * ROW_BYTES, v128.load(b, PART), backIm);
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
  for (let row = rows, own = multipliers; row < rows + bytes; row += leastGap, own += (leastGap / ROW_BYTES) << 4) {
    if (leastGap === 2 * ROW_BYTES) for (let at = row; at < row + PART; at += 16) multiplyTwo(at, own);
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
