// The twin of shaders/expansion/expand-step.wgsl.

import { pairAt, pairExp, product, realOf, scaled, setPair } from "../arithmetic/pairs";
import { Expansion, ExpansionStep, HIGHEST_ORDER } from "../generated/kernels";
import { recordAt } from "../memory";
import { frequencyOf } from "./expansion";

const LEAST_EXPONENT: f64 = -200;

const rows = memory.data((HIGHEST_ORDER + 1) * (HIGHEST_ORDER + 2) * 8, 16);
const frozen = memory.data((HIGHEST_ORDER + 1) * 16, 16);
const local = memory.data((HIGHEST_ORDER + 1) * 16, 16);

function rowStart(n: i32): i32 {
  return (n * (n + 1)) >> 1;
}

function diffusionTerm(m: i32, u: f64, power: f64): v128 {
  if (m === 0) return scaled(-0.5 * u, f64x2(u, 1));
  return m === 1 ? scaled(power, f64x2(-0.5, u)) : f64x2(m === 2 ? 0.5 * power * power : 0, 0);
}

function killingTerm(m: i32, u: f64, power: f64, isDual: bool): v128 {
  if (m === 0) return isDual ? f64x2(0, -u) : f64x2(-1, u);
  return f64x2(m > 1 ? 0 : isDual ? -power : power, 0);
}

function fillSymbols(expansion: Expansion, step: ExpansionStep, u: f64, order: i32, jumps: usize): void {
  for (let m = 0; m <= order; m++) {
    const diffusion = diffusionTerm(m, u, expansion.power);
    const killing = killingTerm(m, u, expansion.power, expansion.isDual === 1);
    const all = f64x2.add(scaled(expansion.variance, diffusion), scaled(expansion.hazard, killing));
    const part = f64x2.add(scaled(expansion.localVariance, diffusion), scaled(expansion.localHazard, killing));
    setPair(frozen, m, scaled(step.length, f64x2.add(all, scaled(expansion.jumpScale, pairAt(jumps, m)))));
    setPair(local, m, scaled(step.length, f64x2.add(part, scaled(expansion.localJumpScale, pairAt(jumps, m)))));
  }
  setPair(frozen, 0, f64x2.add(pairAt(frozen, 0), f64x2(-step.interest, step.carry * u)));
  setPair(frozen, 1, f64x2.add(pairAt(frozen, 1), f64x2(step.carry * expansion.power, 0)));
}

function rateOf(n: i32, a: i32): v128 {
  let sum = f64x2(0, 0);
  let binomial = 1;
  for (let h = 0; h <= a; h++) {
    const symbol = h === 0 ? frozen : local;
    const first = rowStart(n - h) + a - h;
    let inner = f64x2(0, 0);
    for (let m = i32(h === 0); m <= n - a; m++) {
      inner = f64x2.add(inner, product(pairAt(symbol, m), pairAt(rows, first + m)));
    }
    sum = f64x2.add(sum, scaled(binomial, inner));
    binomial = (binomial * (a - h)) / (h + 1);
  }
  return sum;
}

function sumOrders(sums: usize, order: i32): void {
  memory.fill(rows, 0, usize(rowStart(order + 1)) * 16);
  setPair(rows, 0, pairExp(pairAt(frozen, 0)));
  setPair(sums, 0, pairAt(rows, 0));
  for (let degree = 1; degree <= 2 * order; degree++) {
    for (let n = order; n >= 1; n--) {
      for (let a = 0; a <= n; a++) {
        const entry = scaled(1.0 / degree, rateOf(n, a));
        setPair(rows, rowStart(n) + a, entry);
        setPair(sums, a, f64x2.add(pairAt(sums, a), entry));
      }
    }
    setPair(rows, 0, f64x2(0, 0));
  }
  let factorial: f64 = 1;
  for (let a = 2; a <= order; a++) {
    factorial *= a;
    setPair(sums, a, scaled(1 / factorial, pairAt(sums, a)));
  }
}

export function expandStep(
  items: i32,
  terms: i32,
  order: i32,
  date: i32,
  dates: i32,
  expansions: usize,
  steps: usize,
  jumps: usize,
  factors: usize,
): void {
  const stride = usize(order + 1) * 16;
  memory.fill(factors, 0, usize(items) * stride);
  for (let run = 0; run < items / terms; run++) {
    const expansion = recordAt<Expansion>(expansions, run);
    const step = recordAt<ExpansionStep>(steps, run * dates + date);
    for (let k = 0; k < i32(expansion.keptTerms); k++) {
      const offset = usize(run * terms + k) * stride;
      fillSymbols(expansion, step, frequencyOf(expansion, k), order, jumps + offset);
      if (realOf(pairAt(frozen, 0)) > LEAST_EXPONENT) sumOrders(factors + offset, order);
    }
  }
}
