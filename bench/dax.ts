import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Chain, readChain } from "strikewave";
import { REAL_CHAINS } from "../scripts/project.mjs";

const MATRIX = join(REAL_CHAINS, "matrix-dax.csv");
const MARKET = join(REAL_CHAINS, "matrix-dax.market.json");

/** Sepp's DAX surface of 5 July 2002, as in QuantLib's tests. Market data is not kept in this repository. */
export const DAX: Chain | undefined = existsSync(MATRIX)
  ? await readChain(readFileSync(MATRIX), { market: JSON.parse(readFileSync(MARKET, "utf8")) })
  : undefined;

/** The published optimum is 177.2. */
export const MOST_SQUARED_VOL_POINTS = 177.3;

/** With so many times the quotes. The new ones lie on lines from each towards its neighbour in the smile. */
export function denser(chain: Chain, scale: number): Chain {
  const quotes = chain.quotes.flatMap((quote, index, all) => {
    const isLast = all[index + 1]?.maturity !== quote.maturity;
    const { strike, impliedVol = NaN } = all[isLast ? index - 1 : index + 1];
    const vol = quote.impliedVol ?? NaN;
    return Array.from({ length: scale }, (_, step) => {
      // The last two of a smile share their gap.
      const share = (step === 0 ? 0 : step - (isLast ? 0.5 : 0)) / scale;
      return {
        ...quote,
        strike: quote.strike + share * (strike - quote.strike),
        impliedVol: vol + share * (impliedVol - vol),
      };
    });
  });
  return { ...chain, quotes: quotes.sort((a, b) => a.maturity - b.maturity || a.strike - b.strike) };
}
