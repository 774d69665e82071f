// The twin of shaders/cos-coefficients.wgsl. Lanes are the nodes of one tile.

import { storeExp } from "./complex";
import { cosine, sine } from "./elementary";
import { CosTile, RANGE_PARTS } from "./generated/kernels";
import { LANES, Machine } from "./interpreter";
import { realAt, recordAt, setReal } from "./memory";

const FULL_TURN: i32 = 2 * RANGE_PARTS;
// exp(iπ j / RANGE_PARTS), for j round the circle.
const PHASE_RE = memory.data(FULL_TURN * 8, 16);
const PHASE_IM = memory.data(FULL_TURN * 8, 16);

for (let j = 0; j < FULL_TURN; j += 2) {
  const angles = f64x2.mul(f64x2(f64(j), f64(j + 1)), f64x2.splat(Math.PI / RANGE_PARTS));
  v128.store(PHASE_RE + j * 8, cosine(angles));
  v128.store(PHASE_IM + j * 8, sine);
}

function writeCoefficients(machine: Machine, tile: CosTile, done: i32, lanes: i32, digital: bool, output: usize): void {
  const first = i32(tile.termsBefore) + done + 1;
  for (let lane = 0; lane < lanes; lane++) machine.setArgument(lane, 0, f64(first + lane) * tile.step);
  machine.run(lanes);
  const re = machine.outputRe(0);
  const im = machine.outputIm(0);
  for (let i = 0; i < lanes * 8; i += 16) storeExp(re + i, im + i, v128.load(re + i), v128.load(im + i));

  const leftParts = i32(tile.leftParts);
  for (let lane = 0; lane < lanes; lane++) {
    const n = first + lane;
    const phaseRe = realAt(PHASE_RE, (n * leftParts) & (FULL_TURN - 1));
    const phaseIm = realAt(PHASE_IM, (n * leftParts) & (FULL_TURN - 1));
    const density = realAt(re, lane) * phaseRe - realAt(im, lane) * phaseIm;
    const damping = digital ? 0 : f64(n) * tile.step;
    const weight = -density / (f64(n) * (Math.PI / 2) * (1 + damping * damping));
    setReal(output, 2 * (done + lane), weight * (damping * phaseRe - phaseIm));
    setReal(output, 2 * (done + lane) + 1, weight * (damping * phaseIm + phaseRe));
  }
}

export function cosCoefficients(
  items: i32,
  digital: bool,
  constants: usize,
  tiles: usize,
  coefficients: usize,
  exponent: usize,
): void {
  const machine = Machine.create(exponent);
  for (let item = 0; item < items; item++) {
    const tile = recordAt<CosTile>(tiles, item);
    const terms = i32(tile.terms);
    machine.setModel(0, min(terms, LANES), constants + usize(tile.constants) * 8, tile.maturity);
    for (let done = 0; done < terms; done += LANES) {
      const output = coefficients + usize(tile.firstOutput) * 16;
      writeCoefficients(machine, tile, done, min(terms - done, LANES), digital, output);
    }
  }
}
