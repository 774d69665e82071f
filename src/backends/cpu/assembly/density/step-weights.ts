// The twin of shaders/density/step-weights.wgsl. Lanes are neighbouring frequencies, at one alias.

import { cosine, exponential, mulAdd, sine, splat } from "../arithmetic/elementary";
import { pairAt, product, realOf, scaled, setPair, timesI, turn } from "../arithmetic/pairs";
import { MOST_CHANNELS, Passage } from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { allocate, freeFrom, realAt, recordAt, setReal } from "../memory";
import { fillSphericalBessels } from "./spherical-bessel";

const HALF_MATRIX: i32 = (MOST_CHANNELS * (MOST_CHANNELS + 1)) / 2;

/** Fills `terms` for the frequencies `first`, `first` + 1 … times 2π / size, which have one sign. */
function fillTerms(terms: usize, machine: Machine, passage: Passage, lanes: i32, first: f64, size: i32): void {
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
    setPair(terms, lane, v128.shuffle<f64>(along, across, 0, 2));
    setPair(terms, lane + 1, v128.shuffle<f64>(along, across, 1, 3));
  }
  for (let lane = 0; lane < lanes && passage.linear !== 0; lane++) {
    const iu = f64x2(passage.damping, ((first + lane) * spacing) / passage.cell);
    const slope = f64x2.add(scaled(passage.quadratic, iu), f64x2(passage.linear, 0));
    setPair(terms, lane, product(pairAt(terms, lane), f64x2.add(product(slope, iu), f64x2(passage.constant, 0))));
  }
}

function addTerm(sums: usize, term: v128, shapes: usize, channels: i32, columns: i32): void {
  for (let row = 0, at = sums; row < channels; row++, at += usize(row) << 4) {
    const weighted = scaled(realAt(shapes, row), term);
    if (columns === 1) setPair(at, 0, f64x2.add(pairAt(at, 0), weighted));
    for (let column = 0; column <= row && columns > 1; column++) {
      setPair(at, column, mulAdd(weighted, v128.load64_splat(shapes + (usize(column) << 3)), pairAt(at, column)));
    }
  }
}

function storeMatrix(matrix: usize, sums: usize, phase: v128, channels: i32, columns: i32): void {
  for (let row = 0, turned = phase; row < channels; row++, turned = f64x2.neg(timesI(turned))) {
    for (let column = 0, factor = scaled(2 * row + 1, turned); column < columns; column++, factor = timesI(factor)) {
      const larger = max(row, column);
      const sum = pairAt(sums, ((larger * (larger + 1)) >> 1) + min(row, column));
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
  const sumBytes = usize(isSeries ? 1 : HALF_MATRIX) << 4;
  const sums = allocate(sumBytes * LANES);
  const terms = allocate(16 * LANES);
  const halfTurns = allocate(16 * LANES);
  const shapes = allocate(8 * MOST_CHANNELS);
  const machine = Machine.create(exponent);
  setReal(shapes, 0, 1);
  if (firstAlias === 0) memory.fill(weights, 0, usize(items) * matrixBytes);

  for (let run = 0; run < items / count; run++) {
    const passage = recordAt<Passage>(passages, run);
    const last = 2 * min(lastAlias, i32(passage.aliases));
    if (2 * firstAlias > last) continue;
    machine.setModel(0, LANES, constants + usize(passage.constants) * 8, passage.length);
    for (let first = 0; first < count; first += LANES) {
      const lanes = min(count - first, LANES);
      memory.fill(sums, 0, sumBytes * lanes);
      for (let lane = 0; lane < lanes && !isSeries; lane++)
        setPair(halfTurns, lane, turn((Math.PI * (first + lane)) / size));
      for (let alias = max(2 * firstAlias - 1, 0); alias <= last; alias++) {
        const turns = alias & 1 ? -((alias + 1) >> 1) : alias >> 1;
        const start = f64(turns) * size + first;
        fillTerms(terms, machine, passage, lanes, start, size);
        for (let lane = 0; lane < lanes; lane++) {
          const half = scaled(turns & 1 ? -1 : 1, pairAt(halfTurns, lane));
          const z = (Math.PI * (start + lane)) / size;
          if (!isSeries) fillSphericalBessels(shapes, z, realOf(half), f64x2.extract_lane(half, 1));
          addTerm(sums + sumBytes * lane, pairAt(terms, lane), shapes, channels, columns);
        }
      }
      for (let k = first; k < first + lanes; k++) {
        const phase = turn((2 * Math.PI * ((k * i32(passage.node)) & (size - 1))) / size);
        storeMatrix(
          weights + usize(run * count + k) * matrixBytes,
          sums + sumBytes * (k - first),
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
