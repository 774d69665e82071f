// The twin of shaders/density/step-weights.wgsl. Lanes are neighbouring frequencies, at one alias.

import { storeProduct } from "../arithmetic/complex";
import { cosine, exponential, mulAdd, sine, splat } from "../arithmetic/elementary";
import { pairAt, product, scaled, setPair, timesI, turn } from "../arithmetic/pairs";
import { MOST_CHANNELS, Passage } from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { allocate, freeFrom, recordAt } from "../memory";
import { fillSphericalBessels } from "./spherical-bessel";

const HALF_MATRIX: i32 = (MOST_CHANNELS * (MOST_CHANNELS + 1)) / 2;
/** Two frequencies have a row: their terms' real and imaginary parts, then each channel's shapes. */
const SHAPES: usize = 32;
const ROW: usize = SHAPES + 16 * usize(MOST_CHANNELS);
/** Their sums lie likewise, parts apart, in a plane for each entry of the half matrix. */
const SUM_PLANE: usize = 16 * usize(LANES) + 32;

/** Fills the rows' terms for the frequencies `first`, `first` + 1 … times 2π / size, which have one sign. */
function fillTerms(rows: usize, machine: Machine, passage: Passage, lanes: i32, first: f64, size: i32): void {
  const spacing = (2 * Math.PI) / size;
  const isDual = passage.isDual === 1;
  const sign: f64 = first < 0 ? -1 : 1;
  const damping = splat(passage.damping);
  const re = isDual ? 1 - passage.damping : passage.damping;
  machine.setLine(lanes, re, f64x2(first, first + 1), (sign * spacing) / passage.cell);
  machine.run(lanes);
  for (let lane = 0; lane < lanes; lane += 2) {
    const frequency = scaled(spacing, f64x2(first + lane, first + lane + 1));
    const u = f64x2.div(frequency, splat(passage.cell));
    const ratio = scaled(passage.sharpness, frequency);
    const cube = f64x2.mul(ratio, f64x2.mul(ratio, ratio));
    const sixth = f64x2.mul(cube, cube);
    const growth = mulAdd(damping, splat(passage.carry), pairAt(machine.outputRe(0), lane >> 1));
    const modulus = exponential(f64x2.sub(growth, f64x2.mul(sixth, sixth)));
    const own = scaled(isDual ? -sign : sign, pairAt(machine.outputIm(0), lane >> 1));
    const along = f64x2.mul(
      modulus,
      cosine(mulAdd(frequency, splat(passage.offset), mulAdd(u, splat(passage.carry), own))),
    );
    const across = f64x2.mul(modulus, sine);
    const row = rows + usize(lane >> 1) * ROW;
    v128.store(row, along);
    v128.store(row, across, 16);
    if (passage.linear === 0) continue;
    const slopeRe = splat(passage.quadratic * passage.damping + passage.linear);
    const slopeIm = scaled(passage.quadratic, u);
    const weightRe = f64x2.add(f64x2.sub(f64x2.mul(slopeRe, damping), f64x2.mul(slopeIm, u)), splat(passage.constant));
    storeProduct(row, row + 16, along, across, weightRe, mulAdd(slopeRe, u, f64x2.mul(slopeIm, damping)));
  }
}

/** Adds the rows' terms, times one of their shapes, to a plane of sums. */
function addTerms(sums: usize, rows: usize, end: usize, channel: i32): void {
  const shape = SHAPES + usize(channel) * 16;
  for (let row = rows; row < end; row += ROW, sums += 32) {
    const factor = v128.load(row + shape);
    v128.store(sums, mulAdd(v128.load(row), factor, v128.load(sums)));
    v128.store(sums, mulAdd(v128.load(row, 16), factor, v128.load(sums, 16)), 16);
  }
}

/** Likewise, times two. */
function addProducts(sums: usize, rows: usize, end: usize, first: i32, second: i32): void {
  const gap = usize(first - second) * 16;
  for (let row = rows, shape = rows + SHAPES + 16 * usize(second); row < end; row += ROW, shape += ROW, sums += 32) {
    const factor = f64x2.mul(v128.load(shape), v128.load(shape + gap));
    v128.store(sums, mulAdd(v128.load(row), factor, v128.load(sums)));
    v128.store(sums, mulAdd(v128.load(row, 16), factor, v128.load(sums, 16)), 16);
  }
}

function planeOf(sums: usize, row: i32, column: i32): usize {
  const larger = max(row, column);
  return sums + usize(((larger * (larger + 1)) >> 1) + min(row, column)) * SUM_PLANE;
}

/** `sums` is the frequency's own place in the first plane. */
function storeMatrix(matrix: usize, sums: usize, phase: v128, channels: i32, columns: i32): void {
  for (let row = 0, turned = phase; row < channels; row++, turned = f64x2.neg(timesI(turned))) {
    for (let column = 0, factor = scaled(2 * row + 1, turned); column < columns; column++, factor = timesI(factor)) {
      const at = planeOf(sums, row, column);
      const sum = f64x2(load<f64>(at), load<f64>(at, 16));
      setPair(matrix, row * columns + column, f64x2.add(pairAt(matrix, row * columns + column), product(sum, factor)));
    }
  }
}

export function stepWeights(
  items: i32,
  size: i32,
  count: i32,
  channels: i32,
  columns: i32,
  isSeries: i32,
  firstAlias: i32,
  lastAlias: i32,
  constants: usize,
  passages: usize,
  weights: usize,
  exponent: usize,
): void {
  const matrixBytes = usize(channels * columns) << 4;
  const sumBytes = usize(isSeries ? 1 : HALF_MATRIX) * SUM_PLANE;
  const sums = allocate(sumBytes);
  const rows = allocate(ROW * usize(LANES / 2));
  const halfTurns = allocate(16 * LANES);
  const machine = Machine.create(exponent);
  for (let pair = 0; pair < LANES / 2; pair++) v128.store(rows + usize(pair) * ROW, splat(1), SHAPES);
  if (firstAlias === 0) memory.fill(weights, 0, usize(items) * matrixBytes);

  for (let run = 0; run < items / count; run++) {
    const passage = recordAt<Passage>(passages, run);
    const last = 2 * min(lastAlias, i32(passage.aliases));
    if (2 * firstAlias > last) continue;
    machine.setModel(0, LANES, constants + usize(passage.constants) * 8, passage.length);
    for (let first = 0; first < count; first += LANES) {
      const lanes = min(count - first, LANES);
      const end = rows + usize((lanes + 1) >> 1) * ROW;
      memory.fill(sums, 0, sumBytes);
      for (let lane = 0; lane < lanes && !isSeries; lane += 2) {
        setPair(halfTurns, lane, cosine(scaled(Math.PI / size, f64x2(first + lane, first + lane + 1))));
        setPair(halfTurns, lane + 1, sine);
      }
      for (let alias = max(2 * firstAlias - 1, 0); alias <= last; alias++) {
        const turns = alias & 1 ? -((alias + 1) >> 1) : alias >> 1;
        const start = f64(turns) * size + first;
        fillTerms(rows, machine, passage, lanes, start, size);
        const sign: f64 = turns & 1 ? -1 : 1;
        for (let lane = 0, row = rows; row < end && !isSeries; lane += 2, row += ROW) {
          const z = scaled(Math.PI / size, f64x2(start + lane, start + lane + 1));
          fillSphericalBessels(
            row + SHAPES,
            z,
            scaled(sign, pairAt(halfTurns, lane)),
            scaled(sign, pairAt(halfTurns, lane + 1)),
          );
        }
        for (let row = 0; row < channels; row++) {
          if (columns === 1) addTerms(planeOf(sums, row, 0), rows, end, row);
          for (let column = 0; column <= row && columns > 1; column++)
            addProducts(planeOf(sums, row, column), rows, end, row, column);
        }
      }
      for (let k = first; k < first + lanes; k++) {
        const phase = turn((2 * Math.PI * ((k * i32(passage.node)) & (size - 1))) / size);
        storeMatrix(
          weights + usize(run * count + k) * matrixBytes,
          sums + usize((k - first) >> 1) * 32 + usize(k & 1) * 8,
          phase,
          channels,
          columns,
        );
      }
    }
  }
  // An irregular schedule launches this at every date.
  freeFrom(sums);
}
