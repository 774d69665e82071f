// The twins of shaders/expansion/carry-powers.wgsl, sum-powers.wgsl and exercised-cosines.wgsl.

import { pairAt, scaled, setPair } from "../arithmetic/pairs";
import { Cut, Expansion, ExpansionStep, Induction } from "../generated/kernels";
import { fillPhases, frequencyStep, pack, unpack } from "../induction/induction";
import { borrow, realAt, recordAt, setReal } from "../memory";
import { clampedAt, yAt } from "./expansion";

export function carryPowers(
  items: i32,
  nodes: i32,
  powers: i32,
  order: i32,
  dates: i32,
  owners: usize,
  steps: usize,
  cuts: usize,
  factors: usize,
  cosines: usize,
  roots: usize,
  packed: usize,
): void {
  const terms = nodes >> 2;
  for (let run = 0; run < items / terms; run++) {
    const owner = i32(realAt(owners, run));
    const step = recordAt<ExpansionStep>(steps, owner * dates + i32(recordAt<Cut>(cuts, 2 * run).dates) - 1);
    for (let h = 0; h < powers; h++) {
      const series = packed + usize((run * powers + h) * nodes) * 8;
      for (let k = 0; k < terms; k++) {
        const atRisk = realAt(cosines, run * terms + k) - (k === 0 ? step.afterDefault : 0);
        setPair(series, k, scaled(atRisk, pairAt(factors, (owner * terms + k) * (order + 1) + h)));
      }
      if (h === 0) setReal(series, 0, realAt(series, 0) + step.afterDefault * Math.exp(-step.interest));
      memory.fill(series + usize(terms) * 16, 0, usize(terms) * 16);
      pack(series, 2 * terms, roots);
    }
  }
}

/** Two nodes at a time. */
export function sumPowers(
  items: i32,
  nodes: i32,
  powers: i32,
  masked: i32,
  owners: usize,
  expansions: usize,
  parts: usize,
  masks: usize,
  values: usize,
): void {
  const half = nodes >> 1;
  for (let run = 0; run < items / nodes; run++) {
    const expansion = recordAt<Expansion>(expansions, i32(realAt(owners, run)));
    for (let pair = 0; pair < half; pair++) {
      let s = f64x2(0, 0);
      if (!masked) {
        s = f64x2(
          clampedAt(expansion, yAt(expansion, 2 * pair, nodes)),
          clampedAt(expansion, yAt(expansion, 2 * pair + 1, nodes)),
        );
      }
      let sum = f64x2(0, 0);
      let raised = f64x2(1, 1);
      for (let h = 0; h < powers; h++, raised = f64x2.mul(raised, s)) {
        const entry = (run * powers + h) * half + pair;
        sum = f64x2.add(sum, f64x2.mul(pairAt(parts, entry), masked ? pairAt(masks, entry) : raised));
      }
      setPair(values, run * half + pair, sum);
    }
  }
}

function payoffPrimitive(cut: Cut, phase: v128, u: f64): f64 {
  if (u === 0) return cut.place + cut.payoff;
  const parts = f64x2.mul(phase, f64x2(1 - cut.payoff, 1 / u + u * cut.payoff));
  return -(f64x2.extract_lane(parts, 0) + f64x2.extract_lane(parts, 1)) / (u * u + 1);
}

export function exercisedCosines(
  items: i32,
  nodes: i32,
  inductions: usize,
  cuts: usize,
  roots: usize,
  packed: usize,
  cosines: usize,
): void {
  const terms = nodes >> 2;
  const lowerPhases = borrow(usize(terms) * 32);
  const upperPhases = lowerPhases + usize(terms) * 16;
  for (let run = 0; run < items / terms; run++) {
    const induction = recordAt<Induction>(inductions, run);
    const lower = recordAt<Cut>(cuts, 2 * run);
    const upper = recordAt<Cut>(cuts, 2 * run + 1);
    const series = packed + usize(run * nodes) * 8;
    unpack(series, 2 * terms, roots);
    fillPhases(lowerPhases, terms, nodes, roots, i32(lower.node), lower.offset);
    fillPhases(upperPhases, terms, nodes, roots, i32(upper.node), upper.offset);
    const spacing = frequencyStep(induction);
    for (let k = 0; k < terms; k++) {
      const u = k * spacing;
      const payoff =
        payoffPrimitive(upper, pairAt(upperPhases, k), u) - payoffPrimitive(lower, pairAt(lowerPhases, k), u);
      setReal(cosines, run * terms + k, 2 * (payoff / induction.period + realAt(series, 2 * k)));
    }
  }
}
