// The twin of shaders/density/drop-cells.wgsl. The two lanes are a cell's two pieces.

import { expLessOne, exponential, logarithm, mulAdd, splat } from "../arithmetic/elementary";
import { pairAt, realOf, scaled, setPair } from "../arithmetic/pairs";
import { CellDrop, GaussNode, MOST_CHANNELS } from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";

const TABLE_BYTES: usize = 16 * MOST_CHANNELS;

function fillLegendre(table: usize, channels: i32, place: v128): void {
  const t = mulAdd(place, splat(2), splat(-1));
  let previous = splat(0);
  let value = splat(1);
  for (let l = 0; l < channels; l++) {
    setPair(table, l, value);
    const raised = f64x2.mul(t, value);
    const next = mulAdd(f64x2.sub(raised, previous), splat(f64(l) / (l + 1)), raised);
    previous = value;
    value = next;
  }
}

/** S / (S + D), at the places last given to `shiftOf`. */
let kept: v128 = f64x2(1, 1);

function shiftOf(drop: CellDrop, cell: i32, place: v128): v128 {
  const paid = exponential(mulAdd(place, splat(drop.cell), splat(drop.logShare + cell * drop.cell)));
  const whole = f64x2.add(paid, splat(1));
  kept = f64x2.div(splat(1), whole);
  return scaled(1 / drop.cell, logarithm(whole, paid));
}

function splitOf(drop: CellDrop, cell: i32, source: i32): f64 {
  const paid = exponential(splat(min(drop.logShare + source * drop.cell, 0)));
  const logLeft = realOf(logarithm(f64x2.neg(expLessOne), f64x2.neg(paid)));
  return min(max(source - cell - logLeft / drop.cell, 0), 1);
}

const offsetOf = (size: i32, cell: i32, channel: i32): i32 => (channel & ~1) * size + 2 * cell + (channel & 1);

export function dropCells(
  items: i32,
  size: i32,
  channels: i32,
  drops: usize,
  rule: usize,
  before: usize,
  after: usize,
): void {
  const sums = borrow(3 * TABLE_BYTES);
  const sources = sums + TABLE_BYTES;
  const basis = sources + TABLE_BYTES;
  const stored = (channels + 1) & ~1;
  for (let item = 0; item < items; item++) {
    const drop = recordAt<CellDrop>(drops, item / size);
    const cell = item & (size - 1);
    const first = (item - cell) * stored;
    const edge = cell + i32(nearest(max(0.5 - realOf(shiftOf(drop, cell, splat(0.5))), -size)));
    const split = splitOf(drop, cell, edge);
    for (let l = 0; l < channels; l++) {
      const below = edge > 0 ? realAt(before, first + offsetOf(size, edge - 1, l)) : 0;
      const above = edge >= 0 && edge <= cell ? realAt(before, first + offsetOf(size, edge, l)) : 0;
      setPair(sources, l, f64x2(split * below, (1 - split) * above));
    }
    memory.fill(sums, 0, TABLE_BYTES);
    for (let node = 0; node < channels; node++) {
      const gauss = recordAt<GaussNode>(rule, node);
      const place = mulAdd(f64x2(split, 1 - split), splat(gauss.place), f64x2(0, split));
      const was = f64x2.add(f64x2.sub(f64x2(cell - edge + 1, cell - edge), shiftOf(drop, cell, place)), place);
      fillLegendre(basis, channels, f64x2.pmin(f64x2.pmax(was, splat(0)), splat(1)));
      let density = splat(0);
      for (let l = 0; l < channels; l++) density = mulAdd(pairAt(sources, l), pairAt(basis, l), density);
      const mass = f64x2.mul(scaled(gauss.weight, density), f64x2.mul(kept, kept));
      fillLegendre(basis, channels, place);
      for (let l = 0; l < channels; l++) setPair(sums, l, mulAdd(mass, pairAt(basis, l), pairAt(sums, l)));
    }
    for (let l = 0; l < stored; l++) {
      setReal(after, first + offsetOf(size, cell, l), (2 * l + 1) * (realAt(sums, 2 * l) + realAt(sums, 2 * l + 1)));
    }
  }
}
