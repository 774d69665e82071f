import type { Dividend } from "../market/dividends.js";
import { groupBy } from "../math/statistics.js";
import type { Warning } from "../validation/errors.js";

/** One live contract. Amounts are in the strike's currency, and a key is left out where the file gave no value. */
export interface ChainQuote {
  right: "call" | "put";
  strike: number;
  /** In years, above 0. */
  maturity: number;
  forward: number;
  /** Today's value of 1 paid at maturity. */
  discount: number;
  /** YYYY-MM-DD, or a matrix's tenor as it was written. */
  expiry?: string;
  /** Tells apart contracts that share a date, such as SPX and SPXW. */
  root?: string;
  bid?: number;
  ask?: number;
  /** The mid, mark, settlement or last price: the first of these that the file has. */
  price?: number;
  /** The file's own, as a decimal. */
  impliedVol?: number;
  /** In an American chain: how much of the mid, or else of `price`, pays for the right to exercise early. */
  exercisePremium?: number;
}

/** Counts of options, by reason. */
export type Dropped = Record<string, number>;

/** What `readChain` returns, `strikewave quotes` prints and `calibrate` takes. It is plain JSON. */
export interface Chain {
  spot: number;
  /** YYYY-MM-DD. Null for a matrix of tenors that gives no date. */
  quoteDate: string | null;
  underlying?: string;
  /** Where the file or the caller says. */
  exercise?: "european" | "american";
  /** The cash dividends still to come, where the caller lists any. The forwards hold them already. */
  dividends?: Dividend[];
  /** By maturity, root, strike and right. */
  quotes: ChainQuote[];
  dropped: Dropped;
  /** What was assumed or inferred. */
  warnings?: Warning[];
}

/** What a chain says of the asset, beside each expiry's forward. */
export type Asset = Pick<Chain, "spot" | "dividends">;

/** A zero bid is no market, and a crossed quote has no middle. */
export function twoSidedMid({ bid = 0, ask = 0 }: Pick<ChainQuote, "bid" | "ask">): number | undefined {
  return bid > 0 && bid <= ask ? (bid + ask) / 2 : undefined;
}

export function countDropped(dropped: Dropped, reason: string, count = 1): void {
  if (count > 0) dropped[reason] = (dropped[reason] ?? 0) + count;
}

/** The commonest reason first. */
export function byCount(dropped: Dropped): [reason: string, count: number][] {
  return Object.entries(dropped).sort(([, a], [, b]) => b - a);
}

/** The quotes of each expiry and root. */
export function smilesOf<Quote extends ChainQuote>(quotes: readonly Quote[]): Quote[][] {
  return [...groupBy(quotes, ({ maturity, root }) => `${maturity} ${root}`).values()];
}
