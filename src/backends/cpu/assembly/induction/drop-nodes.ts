// The twin of shaders/induction/drop-nodes.wgsl. The two lanes are the nodes above and below.

import { expLessOne, exponential, logarithm, mulAdd, splat } from "../arithmetic/elementary";
import { realOf } from "../arithmetic/pairs";
import { DROP_REACH, Induction, NodeDrop } from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";
import { placeOf } from "./induction";

const total = (lanes: v128): f64 => f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);

function interpolated(values: usize, nodes: i32, binomials: usize, nearest: i32, offset: f64): f64 {
  const centre = realAt(values, nearest);
  let sum = splat(0);
  let weights = splat(0);
  for (let j = 1; j <= DROP_REACH; j++) {
    const weight = f64x2.div(splat(offset * realAt(binomials, j)), f64x2(offset - j, offset + j));
    const pair = f64x2(realAt(values, nearest + j), realAt(values, (nearest - j) & (nodes - 1)));
    sum = mulAdd(weight, f64x2.sub(pair, splat(centre)), sum);
    weights = f64x2.add(weights, weight);
  }
  return centre + total(sum) / (1 + total(weights));
}

export function dropNodes(
  items: i32,
  nodes: i32,
  _terms: i32,
  _rule: i32,
  inductions: usize,
  drops: usize,
  after: usize,
  before: usize,
): void {
  const binomials = borrow(8 * (DROP_REACH + 1));
  setReal(binomials, 0, 1);
  for (let j = 1; j <= DROP_REACH; j++) {
    setReal(binomials, j, (realAt(binomials, j - 1) * (j - DROP_REACH - 1)) / (DROP_REACH + j));
  }
  const half = nodes >> 1;
  for (let run = 0; run < items / (half + 1); run++) {
    const induction = recordAt<Induction>(inductions, run);
    const drop = recordAt<NodeDrop>(drops, run);
    const values = after + usize(run * nodes) * 8;
    const isDual = induction.isDual === 1;
    const sign: f64 = isDual ? -1 : 1;
    const perCell = (sign * nodes) / induction.period;
    for (let node = 0; node <= half; node++) {
      const paid = exponential(splat(min(drop.logShare - sign * placeOf(induction, nodes, node), 0)));
      const left = f64x2.neg(expLessOne);
      const shift = realOf(left) > 0 ? perCell * realOf(logarithm(left, f64x2.neg(paid))) : -sign * Infinity;
      const whole = nearest(shift);
      let value = realAt(values, node + shift > 0 ? i32(drop.lastNode) : 0);
      if (node + shift > 0 && node + shift < drop.lastNode) {
        value = interpolated(values, nodes, binomials, node + i32(whole), shift - whole);
      }
      if (isDual) value *= realOf(left);
      setReal(before, run * nodes + node, value);
      setReal(before, run * nodes + ((nodes - node) & (nodes - 1)), value);
    }
  }
}
