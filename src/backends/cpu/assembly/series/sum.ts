// The twin of shaders/series/sum-at-points.wgsl and sum-at-one-point.wgsl. Lanes are points.
// Terms go eight to a block. Two that lie equally far from its middle share a cosine and a sine, which halves the
// products and leaves a third of the additions. Horner's rule then joins the blocks, as in horner.wgsl.
// Each pass over the points does little, since V8 loads all that a loop's turn reads before it computes anything.

import { cosine, mulAdd, sine, splat } from "../arithmetic/elementary";
import { pairAt, setPair, timesI } from "../arithmetic/pairs";
import { SumTile, TILE_POINTS } from "../generated/kernels";
import { realAt, recordAt, setReal } from "../memory";

const BLOCK_TERMS: i32 = 8;
// Two points have a row of complex numbers: the turns by ½, 1½, 2½ and 3½ terms, that by a block less 1, and their sum.
const TURN: usize = 32;
const BLOCK_TURN: usize = 4 * TURN;
const SUM: usize = 5 * TURN;
const ROW: usize = 6 * TURN;
const ROWS = memory.data(i32(ROW) * (TILE_POINTS / 2), 16);

/** Stores z (1 + less), where z lies at `from`. */
function storeTurned(to: usize, from: usize, lessRe: v128, lessIm: v128): void {
  const re = v128.load(from);
  const im = v128.load(from, 16);
  v128.store(to, f64x2.add(re, f64x2.sub(f64x2.mul(re, lessRe), f64x2.mul(im, lessIm))));
  v128.store(to, f64x2.add(im, mulAdd(re, lessIm, f64x2.mul(im, lessRe))), 16);
}

/** From the turn by half a term. Twice an angle, less 1, is 2 sin × (−sin, cos), which keeps a small angle's digits. */
function fillRow(row: usize): void {
  const c = v128.load(row);
  const s = v128.load(row, 16);
  const lessRe = f64x2.mul(f64x2.mul(s, splat(-2)), s);
  const lessIm = f64x2.mul(f64x2.add(s, s), c);
  storeTurned(row + TURN, row, lessRe, lessIm);
  storeTurned(row + 2 * TURN, row + TURN, lessRe, lessIm);
  storeTurned(row + 3 * TURN, row + 2 * TURN, lessRe, lessIm);
  const lastC = v128.load(row + 3 * TURN);
  const lastS = v128.load(row + 3 * TURN, 16);
  const halfC = f64x2.sub(f64x2.mul(lastC, c), f64x2.mul(lastS, s));
  const halfS = mulAdd(lastS, c, f64x2.mul(lastC, s));
  v128.store(row + BLOCK_TURN, f64x2.mul(f64x2.mul(halfS, splat(-2)), halfS));
  v128.store(row + BLOCK_TURN, f64x2.mul(f64x2.add(halfS, halfS), halfC), 16);
  v128.store(row + SUM, splat(0));
  v128.store(row + SUM, splat(0), 16);
}

function termAt(coefficients: usize, terms: i32, index: i32): v128 {
  return u32(index) < u32(terms) ? pairAt(coefficients, index) : splat(0);
}

function realParts(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 0, 0);
}

function imaginaryParts(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 1);
}

/** Adds the four terms that lie `gap` + ½ and `gap` + 1½ from a block's middle. */
function addFourTerms(end: usize, coefficients: usize, terms: i32, middle: i32, gap: i32): void {
  const nearAbove = termAt(coefficients, terms, middle + gap);
  const nearBelow = termAt(coefficients, terms, middle - gap - 1);
  const farAbove = termAt(coefficients, terms, middle + gap + 1);
  const farBelow = termAt(coefficients, terms, middle - gap - 2);
  const nearEven = f64x2.add(nearAbove, nearBelow);
  const nearOdd = timesI(f64x2.sub(nearAbove, nearBelow));
  const farEven = f64x2.add(farAbove, farBelow);
  const farOdd = timesI(f64x2.sub(farAbove, farBelow));
  for (let row = ROWS, turns = ROWS + usize(gap) * TURN; row < end; row += ROW, turns += ROW) {
    const nearC = v128.load(turns);
    const nearS = v128.load(turns, 16);
    const farC = v128.load(turns, TURN);
    const farS = v128.load(turns, TURN + 16);
    const nearRe = mulAdd(realParts(nearEven), nearC, mulAdd(realParts(nearOdd), nearS, v128.load(row, SUM)));
    v128.store(row, mulAdd(realParts(farEven), farC, mulAdd(realParts(farOdd), farS, nearRe)), SUM);
    const nearIm = mulAdd(
      imaginaryParts(nearEven),
      nearC,
      mulAdd(imaginaryParts(nearOdd), nearS, v128.load(row, SUM + 16)),
    );
    v128.store(row, mulAdd(imaginaryParts(farEven), farC, mulAdd(imaginaryParts(farOdd), farS, nearIm)), SUM + 16);
  }
}

export function sumAtPoints(
  items: i32,
  stride: i32,
  tiles: usize,
  points: usize,
  coefficients: usize,
  sums: usize,
): void {
  for (let item = 0; item < items; item++) {
    const tile = recordAt<SumTile>(tiles, item);
    const last = i32(tile.points) - 1;
    const own = points + usize(tile.firstPoint) * 8;
    const halfStep = splat(0.5 * stride * tile.step);
    const shift = splat(tile.shift);
    let end = ROWS;
    for (let point = 0; point <= last; point += 2, end += ROW) {
      const x = f64x2(realAt(own, point), realAt(own, min(point + 1, last)));
      v128.store(end, cosine(f64x2.mul(halfStep, f64x2.sub(x, shift))));
      v128.store(end, sine, 16);
    }
    for (let row = ROWS; row < end; row += ROW) fillRow(row);

    const terms = i32(tile.terms);
    const series = coefficients + usize(tile.firstCoefficient) * 16;
    for (let middle = (terms + BLOCK_TERMS / 2 - 1) & -BLOCK_TERMS; middle >= 0; middle -= BLOCK_TERMS) {
      for (let gap = 2; gap >= 0; gap -= 2) addFourTerms(end, series, terms, middle, gap);
      if (middle === 0) break;
      for (let row = ROWS; row < end; row += ROW) {
        storeTurned(row + SUM, row + SUM, v128.load(row, BLOCK_TURN), v128.load(row, BLOCK_TURN + 16));
      }
    }

    const output = sums + usize(tile.firstOutput) * 8;
    for (let point = 0, row = ROWS; row < end; point += 2, row += ROW) {
      let pair = v128.load(row, SUM);
      // The first term has turned by half a term, which is a whole step only at a stride of 2.
      if (stride === 1)
        pair = f64x2.sub(f64x2.mul(pair, v128.load(row)), f64x2.mul(v128.load(row, SUM + 16), v128.load(row, 16)));
      if (point < last) setPair(output, point >> 1, pair);
      else setReal(output, point, f64x2.extract_lane(pair, 0));
    }
  }
}
