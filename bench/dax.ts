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
