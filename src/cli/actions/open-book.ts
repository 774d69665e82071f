// What the commands that read a book share.

import type { OpenBook } from "../../books/book.js";
import { type BookOptions, readingOf } from "../../books/options.js";
import type { PricingInput } from "../../books/pricing-input.js";
import { readJson, STANDARD_STREAM } from "../../io/input.js";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import type { ChainFlags } from "../flags/chain.js";

export interface BookFlags extends Pick<ChainFlags, "date" | "dateOrder" | "decimal" | "sheet" | "market"> {
  model?: string;
}

/** A table with no such column may take these from the flags of the same names. */
export const MARKET_FLAGS = ["spot", "rate", "dividendYield"] as const;

/** Fails now, rather than on a second reading of it. */
export function checkOneStandardInput(paths: Record<string, string | undefined>): void {
  const [first, second] = Object.keys(paths).filter((name) => paths[name] === STANDARD_STREAM);
  if (second)
    throw new StrikewaveError("invalid", `Standard input can hold the ${first} or the ${second}, and not both.`);
}

export async function readStoredModel({ model }: BookFlags): Promise<unknown> {
  return model === undefined ? undefined : readJson(model, "a model, or a fit");
}

export async function openBook(
  input: PricingInput & { kind: "book" },
  flags: BookFlags & Pick<ChainFlags, (typeof MARKET_FLAGS)[number]>,
  warn: (warning: Warning) => void,
): Promise<OpenBook> {
  const { date, dateOrder, decimal, sheet } = flags;
  const model = await readStoredModel(flags);
  const market = flags.market === undefined ? undefined : await readJson(flags.market, "a market, or a fit");
  const reading = readingOf({ date, dateOrder, decimal, sheet, model, market } as BookOptions, warn);
  const given = MARKET_FLAGS.filter((name) => flags[name] !== undefined);
  if (given.length > 0) reading.markets.override(Object.fromEntries(given.map((name) => [name, flags[name]])));
  const book = await input.open(reading);
  const isLeftOut = (field: string): boolean => book.columns.every(({ name }) => name !== field);
  if (given.length === 0 || (book.columns.length > 0 && given.every(isLeftOut))) return book;
  const allowed = "for a chain, or a table with no such column. --market FILE fills in what trades leave out";
  throw new StrikewaveError("invalid", `--spot, --rate and --dividend-yield are ${allowed}.`);
}
