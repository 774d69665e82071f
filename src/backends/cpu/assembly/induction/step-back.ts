// The twin of shaders/induction/step-back.wgsl. Each loop turns one series into the next, in place.

import { mulAdd, splat } from "../arithmetic/elementary";
import { pairAt, pairExpLessOne, product, setPair } from "../arithmetic/pairs";
import { COS_RULE, Cut, Induction, InductionStep, MOVING_GRID_RULE, STILL_GRID_RULE } from "../generated/kernels";
import { borrow, recordAt } from "../memory";
import {
  CARRIED,
  FACTOR,
  fillCutPhases,
  fillPhases,
  frequencyStep,
  GROWTH,
  pack,
  stepExponent,
  termAt,
  unpack,
  VALUE,
} from "./induction";

/** Fills a table with the payoff's primitive at a cut, before each term's factor. */
function fillPrimitives(table: usize, count: i32, nodes: i32, roots: usize, induction: Induction, cut: Cut): void {
  fillCutPhases(table, count, nodes, roots, cut);
  const level = f64x2(cut.weight + induction.damping * cut.payoff, 0);
  const rise = f64x2(0, -frequencyStep(induction) * cut.payoff);
  let counted = splat(0);
  for (let k = 0; k < count; k++, counted = f64x2.add(counted, splat(1))) {
    setPair(table, k, product(pairAt(table, k), mulAdd(counted, rise, level)));
  }
  if (induction.damping === 0) setPair(table, 0, f64x2(cut.place + cut.payoff, 0));
}

function addPayoff(series: usize, count: i32, isCos: bool, terms: usize, lower: usize, upper: usize): void {
  for (let k = 0; k < count; k++) {
    const term = termAt(terms, k);
    const payoff = product(f64x2.sub(pairAt(upper, k), pairAt(lower, k)), v128.load(term + FACTOR));
    if (isCos) setPair(series, k, f64x2.mul(f64x2.add(payoff, pairAt(series, k)), f64x2(2, 0)));
    else setPair(series, k, f64x2.add(v128.load(term + CARRIED), f64x2.sub(payoff, pairAt(series, k))));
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
    const carried = f64x2.add(value, product(value, v128.load(term + GROWTH)));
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
  const secondTable = table + usize(count) * 16;
  for (let run = 0; run < items / (nodes >> 2); run++) {
    const induction = recordAt<Induction>(inductions, run);
    const series = packed + usize(run * nodes) * 8;
    const terms = termAt(allTerms, run * count);
    const upper = recordAt<Cut>(cuts, 2 * run + 1);
    unpack(series, half, roots);
    if (rule >= STILL_GRID_RULE) {
      fillPhases(table, count, nodes, roots, 0, rule === MOVING_GRID_RULE ? upper.offset : 0);
      addGains(series, count, terms, table);
    } else {
      fillPrimitives(table, count, nodes, roots, induction, recordAt<Cut>(cuts, 2 * run));
      fillPrimitives(secondTable, count, nodes, roots, induction, upper);
      addPayoff(series, count, rule === COS_RULE, terms, table, secondTable);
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
