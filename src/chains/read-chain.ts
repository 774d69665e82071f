import { isoDate } from "../tables/calendar.js";
import { readTables, type TableSource } from "../tables/read-tables.js";
import type { Table } from "../tables/row.js";
import { checkSource, nameOf, underName } from "../tables/source.js";
import { extent } from "../tables/values.js";
import type { Warning } from "../validation/errors.js";
import type { Chain } from "./chain.js";
import { type Attempt, withDateOrder } from "./dates/date-order.js";
import { toSlices } from "./dates/maturities.js";
import type { Reading } from "./entry.js";
import { checkDividends, type ListedDividends, timeDividends } from "./forwards/dividends.js";
import { readContent } from "./layouts/content.js";
import { type ChainOptions, parseChainOptions } from "./options.js";
import { toQuotes } from "./quotes.js";
import { pickUnderlying } from "./underlying.js";

export type { ChainOptions };

function attempt(tables: Table[], listed: ListedDividends, reading: Reading): Attempt {
  const { entries: all, notes, stated } = readContent(tables, reading);
  const { entries, underlying } = pickUnderlying(all, stated.spot !== undefined, reading);
  const { slices, quoted } = toSlices(entries, notes, reading);
  const dividends = timeDividends(listed, quoted, slices, reading);
  const { spot, exercise, quotes } = toQuotes(slices, stated, { ...reading, dividends });
  const { dropped, warnings } = reading;
  const chain: Chain = {
    spot,
    quoteDate: quoted ? isoDate(quoted.day) : null,
    ...(underlying !== undefined && { underlying }),
    ...(exercise && { exercise }),
    ...(dividends.length > 0 && { dividends }),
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
  checkSource(source, "readChain");
  const warnings: Warning[] = [];
  const options = parseChainOptions(given, warnings);
  const { dividends = [] } = options.market ?? {};
  const listed = checkDividends(dividends, options.dateOrder);
  options.name ??= nameOf(source);
  return underName(options.name || "The chain's file", async () => {
    const tables = await readTables(source);
    return withDateOrder(options.dateOrder, (dates) =>
      attempt(tables, listed, { options, dates, dropped: {}, warnings: [...warnings] }),
    );
  });
}
