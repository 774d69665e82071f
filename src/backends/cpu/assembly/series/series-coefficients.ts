// The twin of shaders/series/series-coefficients.wgsl. Lanes are the nodes of one tile.

import { norm, storeProduct } from "../arithmetic/complex";
import { cosine, mulAdd, sine, splat } from "../arithmetic/elementary";
import { sweepExp } from "../arithmetic/sweeps";
import {
  COSINE_SERIES,
  FLAT_DAMPING,
  FLAT_SERIES,
  MIDPOINT_SERIES,
  RANGE_PARTS,
  SeriesTile,
} from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { realAt, recordAt } from "../memory";

const FULL_TURN: i32 = 2 * RANGE_PARTS;
// exp(iπ j / RANGE_PARTS), for j round the circle.
const PHASE_RE = memory.data(FULL_TURN * 8, 16);
const PHASE_IM = memory.data(FULL_TURN * 8, 16);
const VALUE_RE = memory.data(LANES * 8, 16);
const VALUE_IM = memory.data(LANES * 8, 16);

for (let j = 0; j < FULL_TURN; j += 2) {
  const angles = f64x2.mul(f64x2(f64(j), f64(j + 1)), f64x2.splat(Math.PI / RANGE_PARTS));
  v128.store(PHASE_RE + j * 8, cosine(angles));
  v128.store(PHASE_IM + j * 8, sine);
}

/** Multiplies two neighbouring terms by the payoff's transform at x + iy, and stores them. */
function storeTerms(output: usize, re: v128, im: v128, order: i32, x: v128, y: v128): void {
  const lessOne = f64x2.sub(x, splat(1));
  let payoffRe = order === 2 ? splat(1) : lessOne;
  let payoffIm = order === 2 ? splat(0) : y;
  if (order < 2) {
    const divisorRe = order === 1 ? f64x2.neg(x) : f64x2.sub(f64x2.mul(x, lessOne), f64x2.mul(y, y));
    const minusDivisorIm = order === 1 ? y : f64x2.neg(f64x2.mul(y, f64x2.add(x, lessOne)));
    const inverse = f64x2.div(splat(1), norm(divisorRe, minusDivisorIm));
    payoffRe = f64x2.mul(divisorRe, inverse);
    payoffIm = f64x2.mul(minusDivisorIm, inverse);
  }
  const productRe = f64x2.sub(f64x2.mul(re, payoffRe), f64x2.mul(im, payoffIm));
  const productIm = mulAdd(re, payoffIm, f64x2.mul(im, payoffRe));
  v128.store(output, v128.shuffle<f64>(productRe, productIm, 0, 2));
  v128.store(output, v128.shuffle<f64>(productRe, productIm, 1, 3), 16);
}

/** Leaves w exp(ψ) of each lane in VALUE_RE and VALUE_IM. */
function evaluate(machine: Machine, lanes: i32): void {
  machine.run(lanes);
  sweepExp(VALUE_RE, VALUE_IM, machine.outputRe(0), machine.outputIm(0), usize(lanes) * 8);
  const weightRe = machine.outputRe(1);
  const weightIm = machine.outputIm(1);
  for (let i = 0; i < lanes * 8; i += 16) {
    const re = VALUE_RE + i;
    const im = VALUE_IM + i;
    storeProduct(re, im, v128.load(re), v128.load(im), v128.load(weightRe + i), v128.load(weightIm + i));
  }
}

function writeTerms(
  machine: Machine,
  tile: SeriesTile,
  first: i32,
  lanes: i32,
  order: i32,
  series: i32,
  output: usize,
): void {
  const line = series === FLAT_SERIES ? FLAT_DAMPING : 0;
  const start = f64(first) - (series === COSINE_SERIES ? 0 : 0.5);
  const step = series === MIDPOINT_SERIES ? 2 * tile.step : tile.step;
  let counts = f64x2(start, start + 1);
  machine.setLine(lanes, line, counts, step);
  evaluate(machine, lanes);

  const leftParts = i32(tile.leftParts);
  // COS has 2/L, which is 2 step/π. The other two have the gap between their nodes over π.
  const spacing = splat((series === COSINE_SERIES ? 2 * step : step) / Math.PI);
  for (let lane = 0; lane < lanes; lane += 2) {
    let re = f64x2.mul(v128.load(VALUE_RE + lane * 8), spacing);
    let im = f64x2.neg(f64x2.mul(v128.load(VALUE_IM + lane * 8), spacing));
    if (series === COSINE_SERIES) {
      const even = ((first + lane) * leftParts) & (FULL_TURN - 1);
      const odd = (even + leftParts) & (FULL_TURN - 1);
      const phaseRe = f64x2(realAt(PHASE_RE, even), realAt(PHASE_RE, odd));
      const phaseIm = f64x2(realAt(PHASE_IM, even), realAt(PHASE_IM, odd));
      const density = mulAdd(re, phaseRe, f64x2.mul(im, phaseIm));
      re = f64x2.mul(density, phaseRe);
      im = f64x2.mul(density, phaseIm);
    }
    storeTerms(output + lane * 16, re, im, order, splat(line), f64x2.mul(counts, splat(-step)));
    counts = f64x2.add(counts, splat(2));
  }
}

export function seriesCoefficients(
  items: i32,
  order: i32,
  series: i32,
  constants: usize,
  tiles: usize,
  coefficients: usize,
  exponent: usize,
): void {
  const machine = Machine.create(exponent);
  for (let item = 0; item < items; item++) {
    const tile = recordAt<SeriesTile>(tiles, item);
    const terms = i32(tile.terms);
    machine.setModel(0, min(terms, LANES), constants + usize(tile.constants) * 8, tile.maturity);
    for (let done = 0; done < terms; done += LANES) {
      const output = coefficients + (usize(tile.firstOutput) + done) * 16;
      writeTerms(machine, tile, i32(tile.termsBefore) + done + 1, min(terms - done, LANES), order, series, output);
    }
  }
}
