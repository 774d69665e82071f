import { fileFault } from "../tables/row.js";
import { rounded, tidied } from "../tables/values.js";
import { withoutPremiums } from "./american/american-parity.js";
import { Americans } from "./american/americans.js";
import { looksAmerican, statedExercise, warnOfAmerican } from "./american/exercise.js";
import { type Chain, type ChainQuote, countDropped } from "./chain.js";
import { type Entry, type Reading, type Slice, warn } from "./entry.js";
import { warnOfExcess } from "./forwards/dividends.js";
import { type Carry, isUsable } from "./forwards/forward-curve.js";
import { findForwards } from "./forwards/forwards.js";
import { fitParity, type Pair, pairsOf } from "./forwards/parity.js";
import { spotByMoneyness, supplyForwardsByMoneyness } from "./moneyness.js";
import { settleRowMarket } from "./row-market.js";
import { findUnits, inStrikeCurrency, type Units } from "./units.js";

/** Mids come first. Last prices may be years old, so they serve only in a file with no pairs of mids at all. */
function pairsBySlice(slices: readonly Slice[], reading: Reading): Pair[][] {
  const mids = slices.map(({ entries }) => pairsOf(entries, "mid"));
  const hasMids = mids.some((pairs) => pairs.length > 0);
  return slices.map(({ entries }, index) => {
    const { stale } = entries[0];
    if (mids[index].length > 0 || (hasMids && stale)) return mids[index];
    const pairs = pairsOf(entries, "price");
    if (stale && pairs.length > 0)
      warn(reading, "last-prices", "The forwards come from last prices, which may be stale.");
    return pairs;
  });
}

function quoteOf(entry: Entry, slice: Slice, { forward, discount }: Carry, spot: number, units: Units): ChainQuote {
  const base = entry.relativeTo && (entry.relativeTo === "spot" ? spot : forward);
  const strike = base ? tidied(entry.strike * base) : entry.strike / units.strikeScale;
  const right = entry.right ?? (strike < forward ? "put" : "call");
  const quote: ChainQuote = { right, strike, maturity: slice.maturity, forward, discount, expiry: slice.expiry };
  if (slice.root !== undefined) quote.root = slice.root;
  const factor = units.inCoin ? forward * discount : 1;
  if (entry.bid) quote.bid = entry.bid * factor;
  if (entry.ask) quote.ask = entry.ask * factor;
  if (entry.price) quote.price = entry.price * factor;
  if (entry.impliedVol) quote.impliedVol = entry.impliedVol;
  return quote;
}

/** Finds the units, the forwards and the spot, and gives every option in the strike's currency. */
export function toQuotes(
  slices: readonly Slice[],
  titled: Entry["market"],
  reading: Reading,
): Pick<Chain, "spot" | "exercise" | "quotes"> {
  const stated = settleRowMarket(slices, titled, reading);
  stated.spot = reading.options.spot ?? stated.spot;
  // Parity needs strikes that are amounts.
  for (const entry of slices.flatMap(({ entries }) => entries)) {
    if (entry.relativeTo !== "spot" || !stated.spot) continue;
    Object.assign(entry, { strike: tidied(entry.strike * stated.spot), relativeTo: undefined });
  }
  const relative = slices.some(({ entries }) => entries[0].relativeTo);
  const written = relative ? slices.map(() => []) : pairsBySlice(slices, reading);
  const units = relative ? { strikeScale: 1, inCoin: false } : findUnits(slices, written, stated.spot, reading);
  const pairs = written.map((set) => inStrikeCurrency(set, units));
  const lines = pairs.map(fitParity);
  const byMoneyness = stated.spot || relative ? undefined : spotByMoneyness(slices.flatMap(({ entries }) => entries));
  if (byMoneyness) {
    stated.spot = byMoneyness / units.strikeScale;
    warn(
      reading,
      "inferred-spot",
      `The spot ${rounded(stated.spot)} comes from the strikes and their moneyness. --spot sets it.`,
    );
  }
  if (!relative && units.strikeScale === 1) supplyForwardsByMoneyness(slices);
  const exercise = reading.options.exercise ?? statedExercise(slices);
  const evidence = { pairs, lines, stated, inCoin: units.inCoin, american: false, isSteepened: false };
  const asEuropean = (): Carry[] => findForwards(slices, evidence, { ...reading, warnings: [] }).carries;
  const american = exercise ? exercise === "american" : !units.inCoin && looksAmerican(pairs, asEuropean());
  if (american) warnOfAmerican(exercise !== undefined, reading);
  const asQuoted = { ...evidence, american, isSteepened: american };
  const sound = exercise === "american" && !units.inCoin ? withoutPremiums(slices, asQuoted, reading) : asQuoted;
  const { spot, carries } = findForwards(slices, sound, reading);
  const quotes = slices.flatMap((slice, index) => {
    if (!isUsable(carries[index])) {
      countDropped(reading.dropped, "no forward", slice.entries.length);
      return [];
    }
    return slice.entries
      .map((entry) => quoteOf(entry, slice, carries[index], spot, units))
      .sort((a, b) => a.strike - b.strike || (a.right === "call" ? -1 : 1));
  });
  if (quotes.length === 0 || !(spot > 0 && spot < Infinity)) {
    const yields = reading.dividends?.length ? ", --dividend-yield and the dividends" : " and --dividend-yield";
    throw fileFault(`no expiry has a forward. Check --spot, --rate${yields}.`);
  }
  warnOfExcess(slices, carries, spot, reading);
  const americans = new Americans({ spot, dividends: reading.dividends });
  return {
    spot,
    ...(exercise && { exercise }),
    quotes: exercise === "american" ? quotes.map((quote) => americans.withPremium(quote)) : quotes,
  };
}
