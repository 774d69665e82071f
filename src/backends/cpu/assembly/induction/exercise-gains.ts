// The twin of shaders/induction/exercise-gains.wgsl.

import { Cut, Induction, MOVING_GRID_RULE } from "../generated/kernels";
import { realAt, recordAt, setReal } from "../memory";
import { dampedPayoff, placeOf } from "./induction";

function past(cut: Cut, node: i32, shift: f64): f64 {
  return node - cut.node + (shift - cut.offset);
}

function missedAtKink(distance: f64, cut: Cut): f64 {
  if (distance <= -0.5 || distance > 0.5) return 0;
  return 0.5 * cut.slope * (abs(distance) * (abs(distance) - 1) + 1.0 / 6);
}

export function exerciseGains(
  items: i32,
  nodes: i32,
  _terms: i32,
  rule: i32,
  correctsKinks: i32,
  inductions: usize,
  cuts: usize,
  values: usize,
): void {
  for (let run = 0; run < items / nodes; run++) {
    const induction = recordAt<Induction>(inductions, run);
    const lower = recordAt<Cut>(cuts, 2 * run);
    const upper = recordAt<Cut>(cuts, 2 * run + 1);
    const shift = rule === MOVING_GRID_RULE ? upper.offset : 0;
    for (let node = 0, at = run * nodes; node < nodes; node++, at++) {
      const pastLower = past(lower, node, shift);
      const pastUpper = past(upper, node, shift);
      let gain = correctsKinks ? missedAtKink(pastLower, lower) + missedAtKink(pastUpper, upper) : 0;
      if (pastLower >= 0 && pastUpper < 0) {
        gain += dampedPayoff(induction, placeOf(induction, nodes, node + shift)) - realAt(values, at);
      }
      setReal(values, at, node === 0 || node === nodes - 1 ? 0.5 * (gain - realAt(values, at)) : gain);
    }
  }
}
