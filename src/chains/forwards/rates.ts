import { median } from "../../math/statistics.js";
import { defined } from "../../tables/values.js";
import type { ParityLine } from "./parity.js";

/** A zero rate, with its standard error. */
interface RateEstimate {
  maturity: number;
  rate: number;
  error: number;
}

/** How far true rates may differ at one maturity, and for each factor of e between two. */
const [BASE_SCATTER, CURVE_SCATTER] = [0.0005, 0.004];
/** How far a rate may be from the assumed one, before any quote is seen. */
const PRIOR_ERROR = 0.05;
/** No rate lies outside these; a slope that says so comes from bad quotes. */
const [LEAST_RATE, GREATEST_RATE] = [-0.25, 1];
/** Neighbours further off in the list add nothing but time. */
const MOST_NEIGHBOURS = 100;

/** What an expiry's own slope says, if it says anything. */
export function slopeRate({ discount, discountError }: ParityLine, maturity: number): RateEstimate | undefined {
  const rate = -Math.log(discount) / maturity;
  const error = discountError / discount / maturity;
  return rate > LEAST_RATE && rate < GREATEST_RATE && error < Infinity ? { maturity, rate, error } : undefined;
}

function blend(
  maturity: number,
  estimates: readonly RateEstimate[],
  own: RateEstimate | undefined,
  prior: number,
): RateEstimate {
  let [total, weighted] = [PRIOR_ERROR ** -2, prior * PRIOR_ERROR ** -2];
  for (const other of estimates) {
    const scatter = other === own ? 0 : BASE_SCATTER + CURVE_SCATTER * Math.abs(Math.log(other.maturity / maturity));
    const weight = 1 / (other.error ** 2 + scatter ** 2);
    total += weight;
    weighted += weight * other.rate;
  }
  return { maturity, rate: weighted / total, error: total ** -0.5 };
}

/**
 * A rate for each maturity, in increasing order. Each expiry's slope is weighed by its standard error against the
 * others', so that exact prices keep their own rate, and a short or noisy expiry takes its neighbours'.
 */
export function smoothRates(
  maturities: readonly number[],
  slopes: readonly (RateEstimate | undefined)[],
  prior: number,
): RateEstimate[] {
  const near = <T>(list: readonly (T | undefined)[], index: number): T[] =>
    defined(list.slice(Math.max(0, index - MOST_NEIGHBOURS), index + MOST_NEIGHBOURS));
  // Quotes that are stale together leave a tight line with a wrong slope. How far the slopes miss their neighbours',
  // in standard errors, shows by how much those errors are too small.
  const misses = slopes.map((own, index) => {
    const others = near(slopes, index).filter((other) => other !== own);
    if (!own || others.length === 0) return undefined;
    const expected = blend(own.maturity, others, undefined, prior);
    return Math.abs(own.rate - expected.rate) / Math.hypot(own.error, expected.error, CURVE_SCATTER);
  });
  const usual = Math.max(1, median(defined(misses)) || 0);
  const widened = slopes.map(
    (own, index) => own && { ...own, error: own.error * Math.max(usual, misses[index] ?? 0) ** 2 },
  );
  return maturities.map((maturity, index) => blend(maturity, near(widened, index), widened[index], prior));
}
