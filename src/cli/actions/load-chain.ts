import { chainMarketIn, marketIn } from "../../calibration/stored-fit.js";
import type { Chain } from "../../chains/chain.js";
import type { ChainOptions } from "../../chains/read-chain.js";
import { readChainInput } from "../../io/chain-input.js";
import { type Input, readInput, readJson } from "../../io/input.js";
import type { Market } from "../../market/market.js";
import type { ChainFlags } from "../flags/chain.js";
import { chainFlagsIn } from "../flags/chain.js";

async function readStored(path: string | undefined): Promise<unknown> {
  return path === undefined ? undefined : readJson(path, "a market, or a fit");
}

/** From a file that holds a market, or a fit. The library checks it. */
export async function readMarket(path: string | undefined): Promise<Partial<Market> | undefined> {
  return marketIn(await readStored(path)) as Partial<Market> | undefined;
}

/** `file` is a path, or what has been read from one. */
export async function loadChain(file: string | Input, flags: ChainFlags): Promise<Chain> {
  const market = chainMarketIn(await readStored(flags.market)) as ChainOptions["market"];
  return readChainInput(typeof file === "string" ? await readInput(file) : file, { ...chainFlagsIn(flags), market });
}
