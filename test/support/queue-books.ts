import { createPricer } from "../../src/pricer.js";
import { basket } from "./baskets.js";
import { BLACK_SCHOLES, barrierTrade, CDS, DOWN_AND_OUT, evenly, HESTON, MARKET, NIG, TOUCH, trade } from "./trades.js";

/** The same order every time. */
export function shuffled(items) {
  const rank = (index) => Math.imul(index + 1, 0x9e3779b1) >>> 0;
  return [...items.keys()].sort((a, b) => rank(a) - rank(b)).map((index) => items[index]);
}

/** Europeans that are quick to price, and make several parts. No two have one price. */
export function slicesBook(sigma = 0.2, slices = 150) {
  const trades = evenly(0.1, 3, slices).flatMap((maturity) =>
    evenly(80, 120, 50).map((strike) => trade({ ...BLACK_SCHOLES, sigma }, { strike, maturity })),
  );
  return shuffled(trades).map((item, index) => ({ id: `row ${index}`, ...item }));
}

export const BAD_TRADES = [
  null,
  "a put",
  { id: "no model", market: MARKET },
  { id: "infinite", ...trade(HESTON, { strike: Infinity }) },
  { id: "not a number", ...trade({ ...BLACK_SCHOLES, sigma: NaN }) },
  { id: "misspelt", ...trade(HESTON, { strik: 1 }) },
  { id: "one spot", ...basket({}, undefined, MARKET) },
];

/** Every kind of contract, odd ids, warnings and bad trades. */
export const MIXED_BOOK = shuffled([
  ...evenly(90, 110, 5).flatMap((strike) => [
    { id: strike, ...trade(HESTON, { strike }) },
    trade(BLACK_SCHOLES, { type: "american", strike }),
    trade(NIG, { type: "bermudan", strike, dates: 4 }),
    barrierTrade(DOWN_AND_OUT, { strike, dates: 4 }),
  ]),
  { id: { desk: "rates" }, ...barrierTrade(TOUCH, { dates: 4 }) },
  { id: "007", ...barrierTrade(CDS, { dates: 4 }) },
  { id: "typed", ...trade(BLACK_SCHOLES, { type: "bermudan", dates: Float64Array.of(0.5, 1) }) },
  { id: "ignored key", dividendYeild: 0.1, ...trade(BLACK_SCHOLES, { type: "digital" }) },
  { id: "expired", ...trade(HESTON, { maturity: 0 }) },
  trade(BLACK_SCHOLES, {}, { ...MARKET, dividends: [{ time: 0.5, amount: 1 }] }),
  basket(),
  ...BAD_TRADES,
]);

export async function locally(work) {
  const pricer = await createPricer({ backend: "cpu" });
  return work(pricer).finally(() => pricer.dispose());
}
