// Chooses the quotes to fit, and finds their vols.

import { Americans } from "../../chains/american/americans.js";
import { europeanVolAt, isAtOrBelowPayoff } from "../../chains/american/premiums.js";
import {
  byCount,
  type Chain,
  type ChainQuote,
  countDropped,
  type Dropped,
  smilesOf,
  twoSidedMid,
} from "../../chains/chain.js";
import { atOnce, mapping, type Stepwise } from "../../math/stepwise.js";
import { DAYS_IN_YEAR } from "../../tables/calendar.js";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import { EVERY_QUOTE, type Selection } from "../options.js";

export interface MarketQuote extends Omit<ChainQuote, "impliedVol"> {
  marketVol: number;
  /** Where there is a market on both sides. A bid under the lower bound gives 0, and an ask over the upper null. */
  bidVol?: number;
  askVol?: number | null;
}

interface Selected {
  /** By maturity. */
  quotes: MarketQuote[];
  /** The chain's own, and those left out here. */
  dropped: Dropped;
  warnings: Warning[];
}

type Rules = Selection & Required<Pick<Selection, keyof typeof EVERY_QUOTE | "source">>;

const LIQUID_QUOTES = { minMaturity: 7 / DAYS_IN_YEAR, maxMaturity: 3, deviations: 3, rights: "otm" } as const;
/** A maturity typed to five decimals still meets a limit in whole days. */
const MATURITY_SLACK = 1e-5;

const STALE_PRICES: Warning = {
  code: "no-mids",
  message: "The fit is to the file's prices, not to mids of bids and asks. Last prices may be stale.",
};
const FEW_MIDS: Warning = {
  code: "few-mids",
  message: "Few options have a bid and an ask. To fit others, give --select source=price or source=impliedVol.",
};
/** The share of two-sided quotes below which a chain was probably taken after hours. */
const FEW_MIDS_SHARE = 0.2;
const ONE_RIGHT: Warning = {
  code: "one-right",
  message: "An expiry has only calls or only puts, so its in-the-money quotes were fitted too.",
};

function rulesFor(quotes: readonly ChainQuote[], selection: Selection): Rules {
  const hasPrices = quotes.some(({ price }) => price);
  const source = selection.source ?? (quotes.some(twoSidedMid) ? "mid" : hasPrices ? "price" : "impliedVol");
  const isSurface = source === "impliedVol" && !quotes.some(({ bid, ask, price }) => bid || ask || price);
  const chosen = Object.entries(selection).filter(([, value]) => value !== undefined);
  return { ...(isSurface ? EVERY_QUOTE : LIQUID_QUOTES), ...Object.fromEntries(chosen), source };
}

/** What a chain says of all its quotes' contracts. */
interface Style extends Pick<Chain, "spot" | "exercise"> {
  americans: Americans;
}

/** An American's vol is that of the European which is worth its price less the early-exercise premium. */
function volAt(quote: ChainQuote, price: number, { exercise, americans }: Style, start?: number): number | undefined {
  return exercise === "american" ? americans.volAt(quote, price, start) : europeanVolAt(quote, price);
}

const isOutOfTheMoney = ({ right, strike, forward }: ChainQuote): boolean => (right === "put") === strike < forward;

function termsFault({ maturity, root }: ChainQuote, rules: Rules): string | undefined {
  if (rules.root !== undefined && root?.toLowerCase() !== rules.root.toLowerCase()) return "other root";
  if (maturity < rules.minMaturity - MATURITY_SLACK) return "expires too soon";
  return maturity > rules.maxMaturity + MATURITY_SLACK ? "expires too late" : undefined;
}

function marketFault(quote: ChainQuote, { source, maxSpread = Infinity }: Rules): string | undefined {
  const { bid = 0, ask = 0 } = quote;
  const mid = twoSidedMid(quote);
  if (source === "mid" && !mid) return ask > 0 && bid > ask ? "crossed" : "no bid or no ask";
  if (source !== "mid" && !quote[source]) return source === "price" ? "no price" : "no implied vol";
  return mid && ask - bid > maxSpread * mid ? "spread too wide" : undefined;
}

/** Between the nearest quotes on either side of the forward. Out-of-the-money ones are the more reliable. */
function atTheMoneyVol(quotes: readonly MarketQuote[]): number {
  const nearest = (sign: number): MarketQuote | undefined => {
    const side = quotes.filter(({ strike, forward }) => sign * (strike - forward) >= 0);
    return (side.some(isOutOfTheMoney) ? side.filter(isOutOfTheMoney) : side).sort(
      (a, b) => sign * (a.strike - b.strike),
    )[0];
  };
  const [below, above] = [nearest(-1), nearest(1)];
  if (!below || !above || below.strike === above.strike) return (below ?? above)?.marketVol ?? NaN;
  const share = (below.forward - below.strike) / (above.strike - below.strike);
  return below.marketVol + share * (above.marketVol - below.marketVol);
}

function withSpread(quote: MarketQuote, style: Style): MarketQuote {
  if (!twoSidedMid(quote)) return quote;
  return {
    ...quote,
    bidVol: volAt(quote, quote.bid as number, style, quote.marketVol) ?? 0,
    askVol: volAt(quote, quote.ask as number, style, quote.marketVol) ?? null,
  };
}

/** For the quotes of one expiry and root. */
function* selectSmile(
  all: ChainQuote[],
  style: Style,
  rules: Rules,
  { dropped, warnings }: Selected,
): Stepwise<MarketQuote[]> {
  const passing = <Q>(quotes: Q[], faultOf: (quote: Q) => string | undefined): Q[] =>
    quotes.filter((quote) => {
      const fault = faultOf(quote);
      if (fault) countDropped(dropped, fault);
      return !fault;
    });
  const quoted = passing(all, (quote) => termsFault(quote, rules) ?? marketFault(quote, rules));
  const hasOneRight = all.every(({ right }) => right === all[0].right);
  const wanted = passing(quoted, (quote) => {
    if (rules.rights === "otm") return hasOneRight || isOutOfTheMoney(quote) ? undefined : "in the money";
    return rules.rights === "both" || rules.rights === quote.right ? undefined : "other right";
  });
  const priceOf = (quote: ChainQuote): number => (rules.source === "mid" ? twoSidedMid(quote) : quote.price) as number;
  const mayBeExercised = style.exercise === "american" && rules.source !== "impliedVol";
  const held = passing(wanted, (quote) =>
    mayBeExercised && isAtOrBelowPayoff(quote, style.spot, priceOf(quote)) ? "at or below its payoff" : undefined,
  );
  const withVols = yield* mapping(held, ({ impliedVol: given, ...quote }): MarketQuote => {
    return { ...quote, marketVol: (rules.source === "impliedVol" ? given : volAt(quote, priceOf(quote), style)) ?? 0 };
  });
  const priced = passing(withVols, ({ marketVol }) => (marketVol > 0 ? undefined : "outside the no-arbitrage bounds"));
  const reach = rules.deviations * atTheMoneyVol(priced) * Math.sqrt(all[0].maturity);
  const near = passing(priced, ({ strike, forward }) =>
    Math.abs(Math.log(strike / forward)) > reach ? "too far from the money" : undefined,
  );
  if (rules.rights === "otm" && !near.every(isOutOfTheMoney) && !warnings.includes(ONE_RIGHT)) warnings.push(ONE_RIGHT);
  return yield* mapping(near, (quote) => withSpread(quote, style));
}

export function selectQuotes(chain: Chain, selection: Selection): Selected {
  return atOnce(selectingQuotes(chain, selection));
}

/** An American's vol takes a search, so a long chain takes seconds. */
export function* selectingQuotes(chain: Chain, selection: Selection): Stepwise<Selected> {
  const rules = rulesFor(chain.quotes, selection);
  const warnings = rules.source === "price" ? [STALE_PRICES] : [];
  const hasFewMids = chain.quotes.filter(twoSidedMid).length < FEW_MIDS_SHARE * chain.quotes.length;
  if (rules.source === "mid" && hasFewMids) warnings.push(FEW_MIDS);
  const selected: Selected = { quotes: [], dropped: { ...chain.dropped }, warnings };
  const style = { spot: chain.spot, exercise: chain.exercise, americans: new Americans(chain) };
  const smiles: MarketQuote[][] = [];
  for (const smile of smilesOf(chain.quotes)) smiles.push(yield* selectSmile(smile, style, rules, selected));
  const quotes = smiles.flat();
  if (quotes.length > 0) return { ...selected, quotes: quotes.sort((a, b) => a.maturity - b.maturity) };
  const reasons = byCount(selected.dropped).map(([reason, count]) => `${count} ${reason}`);
  const remedy = "Widen the selection, as with --select minMaturity=0 or --select all.";
  throw new StrikewaveError("invalid", `No quote is left to fit: ${reasons.join(", ")}. ${remedy}`);
}
