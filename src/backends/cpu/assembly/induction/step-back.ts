// The twin of shaders/induction/step-back.wgsl. Each loop turns one series into the next, in place.

import { mulAdd, splat } from "../arithmetic/elementary";
import { conjugate, pairAt, pairExpLessOne, product, setPair, timesI, twiddled } from "../arithmetic/pairs";
import {
  COS_RULE,
  Cut,
  Induction,
  InductionStep,
  InductionTerm,
  MOVING_GRID_RULE,
  STILL_GRID_RULE,
} from "../generated/kernels";
import { borrow, recordAt } from "../memory";
import {
  CARRIED,
  cutPhases,
  FACTOR,
  fillPhases,
  frequencyStep,
  GROWTH,
  isAtEdge,
  pack,
  stepExponent,
  termAt,
  unpack,
  VALUE,
} from "./induction";

/** The payoff's coefficients over the region, before each term's factor. It takes twice their room. */
function fillPayoff(
  table: usize,
  count: i32,
  nodes: i32,
  roots: usize,
  induction: Induction,
  lower: Cut,
  upper: Cut,
): void {
  const spacing = frequencyStep(induction);
  let lowerAt = cutPhases(table + usize(count) * 16, count, nodes, roots, lower);
  let upperAt = cutPhases(table, count, nodes, roots, upper);
  const lowerStride: usize = isAtEdge(lower) ? 0 : 16;
  const upperStride: usize = isAtEdge(upper) ? 0 : 16;
  // The primitive is the phase times level − i k × rise.
  const lowerLevel = splat(lower.weight + induction.damping * lower.payoff);
  const upperLevel = splat(upper.weight + induction.damping * upper.payoff);
  const lowerRise = splat(spacing * lower.payoff);
  const upperRise = splat(spacing * upper.payoff);
  let counted = splat(0);
  for (let to = table; to < table + usize(count) * 16; to += 16, lowerAt += lowerStride, upperAt += upperStride) {
    const lowerPhase = v128.load(lowerAt);
    const upperPhase = v128.load(upperAt);
    const level = f64x2.sub(f64x2.mul(upperPhase, upperLevel), f64x2.mul(lowerPhase, lowerLevel));
    const rise = f64x2.sub(f64x2.mul(upperPhase, upperRise), f64x2.mul(lowerPhase, lowerRise));
    v128.store(to, mulAdd(v128.shuffle<f64>(rise, rise, 1, 0), counted, level));
    counted = f64x2.add(counted, f64x2(1, -1));
  }
  if (induction.damping === 0) setPair(table, 0, f64x2(upper.place + upper.payoff - (lower.place + lower.payoff), 0));
}

/** From the FFT of the nodes. Only the lower half of its coefficients are kept, so their mirrors are not unpacked. */
function addPayoff(series: usize, count: i32, isCos: bool, terms: usize, payoffs: usize, roots: usize): void {
  const bytes = usize(count) * 32;
  const share = splat(0.125 / count);
  for (let at: usize = 0, term = terms; at < bytes / 2; at += 16, term += offsetof<InductionTerm>()) {
    const own = v128.load(series + at);
    const other = conjugate(v128.load(series + ((bytes - at) & (bytes - 1))));
    const odd = timesI(twiddled(f64x2.sub(other, own), roots + at));
    const held = f64x2.mul(conjugate(share), f64x2.add(f64x2.add(own, other), odd));
    const payoff = twiddled(v128.load(payoffs + at), term + FACTOR);
    if (isCos) v128.store(series + at, f64x2.mul(f64x2.add(payoff, held), f64x2(2, 0)));
    else v128.store(series + at, f64x2.add(v128.load(term + CARRIED), f64x2.sub(payoff, held)));
  }
}

function addGains(series: usize, count: i32, terms: usize, phases: usize): void {
  for (let k = 0; k < count; k++) {
    const gain = product(pairAt(series, k), pairAt(phases, k));
    setPair(series, k, f64x2.add(v128.load(termAt(terms, k) + CARRIED), gain));
  }
}

function carryBack(series: usize, count: i32, terms: usize, induction: Induction, step: InductionStep): void {
  const spacing = frequencyStep(induction);
  for (let k = 0; k < count && step.repeats === 0; k++) {
    const term = termAt(terms, k);
    const iu = f64x2(-induction.damping, k * spacing);
    v128.store(term + GROWTH, pairExpLessOne(stepExponent(term, iu, step.length, step.carry, step.interest)));
  }
  for (let k = 0; k < count; k++) {
    const term = termAt(terms, k);
    const value = pairAt(series, k);
    const carried = f64x2.add(value, twiddled(value, term + GROWTH));
    v128.store(term + VALUE, value);
    v128.store(term + CARRIED, carried);
    setPair(series, k, carried);
  }
}

export function stepBack(
  items: i32,
  nodes: i32,
  count: i32,
  rule: i32,
  inductions: usize,
  steps: usize,
  cuts: usize,
  roots: usize,
  allTerms: usize,
  packed: usize,
): void {
  const half = nodes >> 1;
  const table = borrow(usize(count) * 32);
  for (let run = 0; run < items / (nodes >> 2); run++) {
    const induction = recordAt<Induction>(inductions, run);
    const series = packed + usize(run * nodes) * 8;
    const terms = termAt(allTerms, run * count);
    const upper = recordAt<Cut>(cuts, 2 * run + 1);
    if (rule >= STILL_GRID_RULE) {
      unpack(series, half, roots);
      fillPhases(table, count, nodes, roots, 0, rule === MOVING_GRID_RULE ? upper.offset : 0);
      addGains(series, count, terms, table);
    } else {
      fillPayoff(table, count, nodes, roots, induction, recordAt<Cut>(cuts, 2 * run), upper);
      addPayoff(series, count, rule === COS_RULE, terms, table, roots);
    }
    carryBack(
      series,
      count,
      terms,
      induction,
      recordAt<InductionStep>(steps, i32(induction.firstStep + upper.dates) - 1),
    );
    memory.fill(series + usize(count) * 16, 0, usize(half - count) * 16);
    pack(series, half, roots);
  }
}
