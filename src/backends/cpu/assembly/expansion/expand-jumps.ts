// The twin of shaders/expansion/expand-jumps.wgsl. Lanes are frequencies.

import { conjugate, pairAt, product, realOf, scaled, setPair, turn } from "../arithmetic/pairs";
import { CIRCLE_MARGIN, CIRCLE_POINTS, Expansion } from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { allocate, realAt, recordAt, setReal } from "../memory";
import { frequencyOf } from "./expansion";

/** Fills `values` with the exponent at each lane's frequency, moved by its radius times `direction`. */
function evaluate(
  machine: Machine,
  expansion: Expansion,
  first: i32,
  lanes: i32,
  radii: usize,
  direction: v128,
  values: usize,
): void {
  for (let lane = 0; lane < lanes; lane++) {
    const w = f64x2.add(f64x2(0, frequencyOf(expansion, first + lane)), scaled(realAt(radii, lane), direction));
    const z = expansion.isDual === 1 ? f64x2.sub(f64x2(1, 0), w) : w;
    const height = f64x2.extract_lane(z, 1);
    machine.setArgument(lane, realOf(z), abs(height));
    setPair(values, lane, f64x2(1, height < 0 ? -1 : 1));
  }
  machine.run(lanes);
  const re = machine.outputRe(0);
  const im = machine.outputIm(0);
  for (let lane = 0; lane < lanes; lane++) {
    setPair(values, lane, f64x2.mul(pairAt(values, lane), f64x2(realAt(re, lane), realAt(im, lane))));
  }
}

function addPoint(sums: usize, order: i32, value: v128, direction: v128): void {
  let rise = f64x2.sub(value, pairAt(sums, 0));
  for (let m = 1; m <= order; m++) {
    rise = product(rise, conjugate(direction));
    setPair(sums, m, f64x2.add(pairAt(sums, m), rise));
  }
}

function weigh(sums: usize, order: i32, ratio: f64): void {
  let weight: f64 = 1.0 / CIRCLE_POINTS;
  for (let m = 1; m <= order; m++) {
    weight *= ratio;
    setPair(sums, m, scaled(weight, pairAt(sums, m)));
  }
}

export function expandJumps(
  items: i32,
  terms: i32,
  order: i32,
  constants: usize,
  expansions: usize,
  jumps: usize,
  exponent: usize,
): void {
  const machine = Machine.create(exponent);
  const radii = allocate(LANES * 8);
  const values = allocate(LANES * 16);
  const lanes = min(terms, LANES);
  const stride = usize(order + 1) * 16;
  memory.fill(jumps, 0, usize(items) * stride);
  for (let item = 0; item < items; item += lanes) {
    const expansion = recordAt<Expansion>(expansions, item / terms);
    const first = item & (terms - 1);
    const sums = jumps + usize(item) * stride;
    if (first === 0) machine.setModel(0, lanes, constants + usize(expansion.constants) * 8, 1);
    for (let lane = 0; lane < lanes; lane++) {
      setReal(
        radii,
        lane,
        min(1, Math.hypot(expansion.clearance, frequencyOf(expansion, first + lane)) / CIRCLE_MARGIN),
      );
    }
    evaluate(machine, expansion, first, lanes, radii, f64x2(0, 0), values);
    for (let lane = 0; lane < lanes; lane++) setPair(sums + usize(lane) * stride, 0, pairAt(values, lane));
    for (let point = 0; point < CIRCLE_POINTS && order > 0; point++) {
      const direction = turn((2 * Math.PI * point) / CIRCLE_POINTS);
      evaluate(machine, expansion, first, lanes, radii, direction, values);
      for (let lane = 0; lane < lanes; lane++)
        addPoint(sums + usize(lane) * stride, order, pairAt(values, lane), direction);
    }
    for (let lane = 0; lane < lanes; lane++)
      weigh(sums + usize(lane) * stride, order, expansion.power / realAt(radii, lane));
  }
}
