// The twins of shaders/induction/induction-terms.wgsl and induction-nodes.wgsl.

import { conjugate, product, realOf, scaled } from "../arithmetic/pairs";
import { CUT_NODES, Cut, Induction, UNBOUNDED } from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { realAt, recordAt, setReal } from "../memory";
import { CARRIED, dampedPayoff, EXPONENT, FACTOR, frequencyStep, placeOf, termAt } from "./induction";

function payoffFactor(iu: v128, period: f64): v128 {
  const poles = product(iu, f64x2.sub(iu, f64x2(1, 0)));
  const norm = realOf(product(poles, conjugate(poles)));
  return norm === 0 ? f64x2(1 / period, 0) : scaled(1 / (period * norm), conjugate(poles));
}

export function inductionTerms(
  items: i32,
  _nodes: i32,
  count: i32,
  _rule: i32,
  constants: usize,
  inductions: usize,
  terms: usize,
  exponent: usize,
): void {
  const machine = Machine.create(exponent);
  const lanes = min(count, LANES);
  for (let first = 0; first < items; first += lanes) {
    const induction = recordAt<Induction>(inductions, first / count);
    const k = first & (count - 1);
    const step = frequencyStep(induction);
    const isDual = induction.isDual === 1;
    if (k === 0) machine.setModel(0, lanes, constants + usize(induction.constants) * 8, 1);
    machine.setLine(lanes, isDual ? 1 + induction.damping : -induction.damping, f64x2(k, k + 1), step);
    machine.run(lanes);
    const re = machine.outputRe(0);
    const im = machine.outputIm(0);
    for (let lane = 0; lane < lanes; lane++) {
      const term = termAt(terms, first + lane);
      const value = f64x2(k + lane < induction.keptTerms ? realAt(re, lane) : -UNBOUNDED, realAt(im, lane));
      v128.store(term + EXPONENT, isDual ? conjugate(value) : value);
      v128.store(term + FACTOR, payoffFactor(f64x2(-induction.damping, step * (k + lane)), induction.period));
      v128.store(term + CARRIED, f64x2(0, 0));
    }
  }
}

export function inductionNodes(
  items: i32,
  nodes: i32,
  _terms: i32,
  _rule: i32,
  inductions: usize,
  payoffs: usize,
  values: usize,
  cuts: usize,
): void {
  memory.fill(values, 0, usize(items) * 8);
  memory.fill(cuts, 0, usize(items / nodes) * 2 * offsetof<Cut>());
  for (let first = 0; first < items; first += nodes) {
    const induction = recordAt<Induction>(inductions, first / nodes);
    let payoff: f64 = 0;
    for (let node = 0; node < nodes; node++) {
      if (node <= induction.topNode + CUT_NODES) payoff = dampedPayoff(induction, placeOf(induction, nodes, node));
      setReal(payoffs, first + node, payoff);
    }
  }
}
