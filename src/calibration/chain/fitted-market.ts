import type { Chain } from "../../chains/chain.js";
import { yieldCurveBeside } from "../../market/cash/yields.js";
import type { ZeroCurve } from "../../market/curve.js";
import { hasDrops } from "../../market/dividends.js";
import { type Market, ratesOf } from "../../market/market.js";
import { groupBy } from "../../math/statistics.js";
import type { Warning } from "../../validation/errors.js";
import type { MarketQuote } from "./selection.js";

export interface FittedMarkets {
  /** Has no cash dividends, so that every model takes it: its yield holds them. */
  market: Market;
  /** For an American chain that lists dividends: the same forwards from those, and the yield that is left. */
  cashMarket?: Market;
}

const SAME_FORWARD = 1e-9;
const CASH_DIVIDENDS: Warning = {
  code: "cash-dividends",
  message:
    "The vols are those with the cash dividends, which the fit's market spreads into a yield so that every model " +
    "takes it. Under a Lévy model, price with its cashMarket.",
};

/** Curves with a pillar at each fitted maturity, which give back its forward and discount. */
export function marketsOf(
  { spot, exercise, dividends }: Chain,
  quotes: readonly MarketQuote[],
  warnings: Warning[],
): FittedMarkets {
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
  const market = { spot, rate: curveOf("rate"), dividendYield: curveOf("dividendYield") };
  if (exercise !== "american" || !dividends?.length) return { market };
  if (hasDrops({ dividends }, pillars[pillars.length - 1].maturity)) warnings.push(CASH_DIVIDENDS);
  const dividendYield = yieldCurveBeside(spot, pillars, dividends, market.rate);
  return { market, cashMarket: { ...market, dividendYield, dividends } };
}
