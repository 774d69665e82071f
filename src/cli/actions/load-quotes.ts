// Reads what is to be fitted: a CDS curve or a chain.

import type { Option } from "commander";
import { NO_CURVE } from "../../chains/cds/curve.js";
import type { Chain } from "../../chains/chain.js";
import { type CurveInput, readCurveInput } from "../../io/curve-input.js";
import type { Input } from "../../io/input.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe, isObject } from "../../validation/fields.js";
import { chainOptions } from "../flags/chain.js";
import type { CurveFlags } from "../flags/curve.js";
import { curveOptions, SHARED_WITH_CHAINS } from "../flags/curve.js";
import { loadChain, readMarket } from "./load-chain.js";

function firstGiven(options: readonly Option[], flags: object): string | undefined {
  return options.find((option) => option.attributeName() in flags)?.long;
}

function withoutUndefined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** Flags override --market, which overrides the file. */
async function withFlags(found: CurveInput, flags: CurveFlags): Promise<CurveInput> {
  const { spot, rate, dividendYield, recovery, barrier, barrierGrowth, dates } = flags;
  const stored = await readMarket(flags.market);
  if (stored !== undefined && !isObject(stored)) {
    throw new StrikewaveError(
      "invalid",
      `--market must hold an object with spot, rate or dividendYield; got ${describe(stored)}.`,
    );
  }
  const market = { ...found.market, ...stored, ...withoutUndefined({ spot, rate, dividendYield }) };
  const contract = { ...found.contract, ...withoutUndefined({ recovery, barrier, barrierGrowth, dates }) };
  return { ...found, market, contract };
}

/** Tells a curve from a chain by what the file holds. */
export async function loadQuotes(input: Input, flags: CurveFlags): Promise<CurveInput | { chain: Chain }> {
  const { decimal, sheet, timeUnit, spreadUnit } = flags;
  const found = await readCurveInput(input, { decimal, sheet, timeUnit, spreadUnit });
  const stray = firstGiven(
    found ? chainOptions().filter(({ long = "" }) => !SHARED_WITH_CHAINS.includes(long)) : curveOptions(),
    flags,
  );
  if (stray) {
    const fault = found
      ? `an option chain, and ${input.name} is a CDS curve`
      : `a CDS curve, and ${input.name} ${NO_CURVE}`;
    throw new StrikewaveError("invalid", `${stray} is for ${fault}.`);
  }
  if (found) return withFlags(found, flags);
  try {
    return { chain: await loadChain(input, flags) };
  } catch (error) {
    if (!(error instanceof StrikewaveError && error.message.includes("it is no option chain"))) throw error;
    throw new StrikewaveError(error.code, `${error.message} Nor is it a CDS curve: it ${NO_CURVE}.`);
  }
}
