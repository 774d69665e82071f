// The twin of shaders/series-coefficients.wgsl. Lanes are the nodes of one tile.

import { storeExp, storeProduct } from "./complex";
import { cosine, sine } from "./elementary";
import { FLAT_DAMPING, RANGE_PARTS, SeriesTile } from "./generated/kernels";
import { LANES, Machine } from "./interpreter";
import { realAt, recordAt, setReal } from "./memory";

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

// A function with a complex result leaves it here.
let payoffRe: f64 = 0;
let payoffIm: f64 = 0;

function setReciprocal(x: f64, y: f64): void {
  const inverse = 1 / (x * x + y * y);
  payoffRe = x * inverse;
  payoffIm = -y * inverse;
}

function setPayoffTransform(order: i32, x: f64, y: f64): void {
  if (order === 0) setReciprocal(x * (x - 1) - y * y, y * (2 * x - 1));
  else if (order === 1) setReciprocal(-x, -y);
  else {
    payoffRe = order === 2 ? 1 : x - 1;
    payoffIm = order === 2 ? 0 : y;
  }
}

/** Leaves w exp(ψ) of each lane in VALUE_RE and VALUE_IM. */
function evaluate(machine: Machine, lanes: i32): void {
  machine.run(lanes);
  const exponentRe = machine.outputRe(0);
  const exponentIm = machine.outputIm(0);
  const weightRe = machine.outputRe(1);
  const weightIm = machine.outputIm(1);
  for (let i = 0; i < lanes * 8; i += 16) {
    const re = VALUE_RE + i;
    const im = VALUE_IM + i;
    storeExp(re, im, v128.load(exponentRe + i), v128.load(exponentIm + i));
    storeProduct(re, im, v128.load(re), v128.load(im), v128.load(weightRe + i), v128.load(weightIm + i));
  }
}

function writeTerms(
  machine: Machine,
  tile: SeriesTile,
  first: i32,
  lanes: i32,
  order: i32,
  flat: bool,
  output: usize,
): void {
  const line = flat ? FLAT_DAMPING : 0;
  const start = f64(first) - (flat ? 0.5 : 0);
  for (let lane = 0; lane < lanes; lane++) machine.setArgument(lane, line, (start + lane) * tile.step);
  evaluate(machine, lanes);

  const leftParts = i32(tile.leftParts);
  const spacing = tile.step / Math.PI;
  for (let lane = 0; lane < lanes; lane++) {
    let re = realAt(VALUE_RE, lane) * spacing;
    let im = -realAt(VALUE_IM, lane) * spacing;
    if (!flat) {
      const phase = ((first + lane) * leftParts) & (FULL_TURN - 1);
      const density = 2 * (re * realAt(PHASE_RE, phase) + im * realAt(PHASE_IM, phase));
      re = density * realAt(PHASE_RE, phase);
      im = density * realAt(PHASE_IM, phase);
    }
    setPayoffTransform(order, line, -(start + lane) * tile.step);
    setReal(output, 2 * lane, re * payoffRe - im * payoffIm);
    setReal(output, 2 * lane + 1, re * payoffIm + im * payoffRe);
  }
}

export function seriesCoefficients(
  items: i32,
  order: i32,
  flat: bool,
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
      writeTerms(machine, tile, i32(tile.termsBefore) + done + 1, min(terms - done, LANES), order, flat, output);
    }
  }
}
