import { isoDate } from "../tables/calendar.js";
import { readTables, type TableSource } from "../tables/read-tables.js";
import type { Table } from "../tables/row.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import type { Chain } from "./chain.js";
import { readContent } from "./content.js";
import { type Attempt, withDateOrder } from "./date-order.js";
import { extent, type Reading } from "./entry.js";
import { toSlices } from "./maturities.js";
import { type ChainOptions, parseChainOptions } from "./options.js";
import { toQuotes } from "./quotes.js";
import { pickUnderlying } from "./underlying.js";

export type { ChainOptions };

const LONGEST_PATH = 1000;
const PATH = /\.(csv|tsv|txt|dat|xlsx?|json)$|^(\.{0,2}\/|~\/|[a-z]:\\|https?:\/\/)/i;

function checkSource(source: unknown): void {
  if (typeof source === "string") {
    if (source.length > LONGEST_PATH || source.includes("\n") || !PATH.test(source)) return;
    const advice = "Read the file first, and pass its text or bytes.";
    throw new StrikewaveError("invalid", `readChain got ${describe(source)}, which looks like a path. ${advice}`);
  }
  if (source instanceof Uint8Array || source instanceof ArrayBuffer || source instanceof Blob) return;
  throw new StrikewaveError("invalid", `readChain takes a file's text, its bytes or a Blob; got ${describe(source)}.`);
}

function attempt(tables: Table[], reading: Reading): Attempt {
  const { entries: all, notes, stated } = readContent(tables, reading);
  const { entries, underlying } = pickUnderlying(all, stated.spot !== undefined, reading);
  const { slices, quoted } = toSlices(entries, notes, reading);
  const { spot, exercise, quotes } = toQuotes(slices, stated, reading);
  const { dropped, warnings } = reading;
  const chain: Chain = {
    spot,
    quoteDate: quoted ? isoDate(quoted.day) : null,
    ...(underlying !== undefined && { underlying }),
    ...(exercise && { exercise }),
    quotes,
    dropped,
    ...(warnings.length > 0 && { warnings }),
  };
  const [firstExpiry] = extent(entries.map(({ expiry }) => expiry?.day ?? Infinity));
  return { chain, slices, name: reading.options.name ?? "", daysExpired: (quoted?.day ?? 0) - firstExpiry };
}

/**
 * Reads an option chain from CSV or xlsx: one row an option, calls and puts side by side, or a matrix of vols.
 * A string is the file's text. Throws an `invalid` StrikewaveError that names the cause, and the flag that settles it.
 */
export async function readChain(source: TableSource, given: ChainOptions = {}): Promise<Chain> {
  checkSource(source);
  const warnings: Warning[] = [];
  const options = parseChainOptions(given, warnings);
  if (typeof source === "object" && "name" in source && typeof source.name === "string") options.name ??= source.name;
  try {
    const tables = await readTables(source);
    return withDateOrder(options.dateOrder, (dates) =>
      attempt(tables, { options, dates, dropped: {}, warnings: [...warnings] }),
    );
  } catch (error) {
    if (!(error instanceof StrikewaveError)) throw error;
    const name = options.name?.replace(/\p{Cc}/gu, " ") || "The chain's file";
    throw new StrikewaveError(error.code, `${name}: ${error.message}`);
  }
}
