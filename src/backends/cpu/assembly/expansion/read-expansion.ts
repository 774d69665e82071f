// The twin of shaders/expansion/read-expansion.wgsl.

import { pairAt, product, realOf, scaled, setPair, timesI, turn } from "../arithmetic/pairs";
import { DIGITAL_READING, Expansion, ExpansionReading, INDUCTION_READING } from "../generated/kernels";
import { realAt, recordAt, setReal } from "../memory";
import { frequencyOf } from "./expansion";

function differentiated(reading: ExpansionReading, power: f64, u: f64, order: i32, factors: usize): v128 {
  const value = pairAt(factors, 0);
  const own = order < 1 ? f64x2(0, 0) : scaled(power, pairAt(factors, 1));
  const second = order < 2 ? f64x2(0, 0) : scaled(2 * power * power, pairAt(factors, 2));
  const slope = f64x2.add(timesI(scaled(u, value)), own);
  const bend = f64x2.add(timesI(scaled(u, f64x2.add(slope, own))), second);
  const derivatives = f64x2.add(scaled(reading.linear, slope), scaled(reading.quadratic, bend));
  return f64x2.add(scaled(reading.constant, value), derivatives);
}

function payoffFactor(kind: i32, u: f64, width: f64): v128 {
  return kind === DIGITAL_READING ? f64x2(0, -1 / (width * u)) : scaled(-1 / (width * (u * u + 1)), f64x2(1, 1 / u));
}

export function readExpansion(
  items: i32,
  terms: i32,
  order: i32,
  kind: i32,
  expansions: usize,
  readings: usize,
  factors: usize,
  cosines: usize,
  coefficients: usize,
  sums: usize,
): void {
  const isInduction = kind === INDUCTION_READING;
  for (let run = 0; run < items / terms; run++) {
    const reading = recordAt<ExpansionReading>(readings, run);
    const owner = i32(reading.expansion);
    const expansion = recordAt<Expansion>(expansions, owner);
    for (let k = 0; k < terms; k++) {
      const u = frequencyOf(expansion, k);
      const own = factors + usize((owner * terms + k) * (order + 1)) * 16;
      const transform = differentiated(reading, expansion.power, u, order, own);
      const density = realOf(product(transform, turn(-u * expansion.lower)));
      const cosine = isInduction ? realAt(cosines, i32(reading.induction) * terms + k) : 0;
      if (k === 0) {
        setReal(sums, i32(reading.firstSum), isInduction ? density * (cosine - reading.afterDefault) : density);
        continue;
      }
      const payoff = isInduction ? f64x2(cosine, 0) : payoffFactor(kind, u, expansion.width);
      setPair(coefficients, run * terms + k - 1, scaled(2 * density, payoff));
    }
    setPair(coefficients, (run + 1) * terms - 1, f64x2(0, 0));
  }
}
