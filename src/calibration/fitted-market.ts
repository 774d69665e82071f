import type { ZeroCurve } from "../market/curve.js";
import { type Market, ratesOf } from "../market/market.js";
import { groupBy } from "../math/statistics.js";
import type { Warning } from "../validation/errors.js";
import type { MarketQuote } from "./selection.js";

const SAME_FORWARD = 1e-9;

/** Curves with a pillar at each fitted maturity, which give back its forward and discount. */
export function marketOf(spot: number, quotes: readonly MarketQuote[], warnings: Warning[]): Market {
  let worstGap = 0;
  const pillars = [...groupBy(quotes, ({ maturity }) => maturity).values()].map((same) => {
    const byForward = [...groupBy(same, ({ forward, discount }) => `${forward} ${discount}`).values()];
    const [[commonest]] = byForward.sort((a, b) => b.length - a.length);
    for (const [{ forward, discount }] of byForward) {
      const gaps = [forward / commonest.forward, discount / commonest.discount].map((ratio) => Math.abs(ratio - 1));
      worstGap = Math.max(worstGap, ...gaps);
    }
    return commonest;
  });
  if (worstGap > SAME_FORWARD) {
    const gap = `Quotes of one maturity have forwards or discounts up to ${(100 * worstGap).toPrecision(2)}% apart.`;
    const message = `${gap} Each was fitted on its own, and the fit's market has the commonest.`;
    warnings.push({ code: "two-forwards", message });
  }
  const curveOf = (key: "rate" | "dividendYield"): ZeroCurve => {
    return {
      times: pillars.map(({ maturity }) => maturity),
      rates: pillars.map((pillar) => ratesOf(spot, pillar)[key]),
    };
  };
  return { spot, rate: curveOf("rate"), dividendYield: curveOf("dividendYield") };
}
