// The paths that a barrier's value may need.

import { type Barrier, type DatedTerms, firstDatesOf, maturityOf, putMarketOf } from "../../contracts/dated.js";
import { shifted } from "../../market/curve.js";
import { logRatio } from "../../math/special.js";
import type { Put } from "../induction/goal.js";
import type { Path } from "./leg.js";

/** A grid's models share their terms, and so these and their courses. */
const views = new WeakMap<DatedTerms, Record<"european" | "survival", DatedTerms>>();

function viewsOf(terms: DatedTerms): Record<"european" | "survival", DatedTerms> {
  const known = views.get(terms);
  if (known) return known;
  const { growth, watched } = terms.barrier as Barrier;
  const { rate, dividendYield } = putMarketOf(terms.isCall, terms);
  // A barrier that grows is a still one under a higher yield, and smaller dividends.
  const drops = terms.drops?.map(({ time, amount }) => ({ time, amount: amount * Math.exp(-growth * time) }));
  const market = { isCall: false, rate, dividendYield: shifted(dividendYield, growth) };
  const made = {
    european: { ...terms, times: [maturityOf(terms)] },
    survival: firstDatesOf({ ...terms, ...market, drops }, watched),
  };
  views.set(terms, made);
  return made;
}

/** A call's put sees the levels mirrored. */
export function knockOutPath({ model, terms }: Put, spot: number): Path {
  const barrier = terms.barrier as Barrier;
  const [lower, upper] = [logRatio(barrier.lower, spot), logRatio(barrier.upper, spot)];
  return terms.isCall ? { model, terms, spot, lower: -upper, upper: -lower } : { model, terms, spot, lower, upper };
}

export function survivalPath({ model, terms }: Put, spot: number): Path {
  return knockOutPath({ model, terms: viewsOf(terms).survival }, spot);
}

export function europeanPath({ model, terms }: Put, spot: number): Path {
  return { model, terms: viewsOf(terms).european, spot, lower: -Infinity, upper: Infinity };
}

/** To maturity, and never under the dual measure, which has no default. */
export function defaultPath({ model, terms }: Put, spot: number): Path {
  return knockOutPath({ model, terms: { ...terms, ...putMarketOf(terms.isCall, terms), isCall: false } }, spot);
}
