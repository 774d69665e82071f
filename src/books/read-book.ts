import { isBasketTrade } from "../scheduler/baskets/basket-kind.js";
import { type AnyTrade, checkTrade } from "../scheduler/trade.js";
import { ByteStream } from "../tables/byte-stream.js";
import { MIB } from "../tables/limits.js";
import { bytesOf, type TableSource } from "../tables/read-tables.js";
import { checkSource, nameOf } from "../tables/source.js";
import { type PricingError, StrikewaveError, toPricingError, type Warning } from "../validation/errors.js";
import type { BookEntry } from "./book.js";
import { keysOf } from "./column-keys.js";
import type { BookOptions } from "./options.js";

/** What goes with one of a book's trades. */
export interface BookRow {
  /** Its row in a table, or its line in JSON Lines, from 1. */
  row?: number;
  /** A table's cells, under the keys that the command prints them with. */
  columns?: Record<string, unknown>;
  /** What is wrong with it, and where. A pricer refuses such a trade too, but cannot always say why. */
  error?: PricingError;
  /** Those from reading it. */
  warnings?: Warning[];
}

export interface Book {
  /** For `price`, `priceScenarios` or `verify`. A bad row keeps its place. */
  trades: AnyTrade[];
  /** One for each trade. */
  rows: BookRow[];
  /** On the book as a whole. */
  warnings: Warning[];
}

function* slicesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += MIB) yield bytes.subarray(start, start + MIB);
}

function faultIn(
  { trade, error }: BookEntry,
  checkBasket: (trade: Record<string, unknown>) => unknown,
): BookRow["error"] {
  try {
    if (!error && isBasketTrade(trade)) checkBasket(trade);
    else if (!error) checkTrade(trade);
    return error;
  } catch (fault) {
    return toPricingError(fault);
  }
}

/**
 * Reads a book from CSV, xlsx, JSON or JSON Lines. A string is the file's text. A bad row costs only itself; a file that
 * is unusable as a whole throws a StrikewaveError that names the cause, and the flag that settles it.
 */
export async function readBook(source: TableSource, options: BookOptions = {}): Promise<Book> {
  checkSource(source, "readBook");
  // Loaded here, so that a program that reads no book starts sooner.
  const [{ openInput }, { readingOf }, { checkBasketTrade }] = await Promise.all([
    import("./open-input.js"),
    import("./options.js"),
    import("../scheduler/baskets/basket-trade.js"),
  ]);
  const book: Book = { trades: [], rows: [], warnings: [] };
  const reading = readingOf(options, (warning) => book.warnings.push(warning));
  const name = options.name ?? nameOf(source) ?? "The book's file";
  const bytes = typeof source === "string" ? new TextEncoder().encode(source) : await bytesOf(source);
  const stream = new ByteStream(slicesOf(bytes), bytes.length);
  const input = await openInput(stream, { name, sheet: reading.sheet, hasModel: reading.models.isGiven });
  if (input.kind === "grid") throw new StrikewaveError("invalid", `${name} is a grid request, and no book.`);
  if (input.kind === "chain") throw input.refusal;
  const { batches, columns, placeOf } = await input.open(reading);
  const keys = keysOf(columns);
  for await (const entries of batches) {
    for (const entry of entries) {
      const [{ trade, row, values, warnings }, error] = [entry, faultIn(entry, checkBasketTrade)];
      const cells = keys.flatMap((key, at) => (values?.[at] === undefined ? [] : [[key, values[at]]]));
      book.trades.push(trade as AnyTrade);
      book.rows.push({
        ...(row !== undefined && { row }),
        ...(values && { columns: Object.fromEntries(cells) }),
        ...(error && { error: { ...error, message: placeOf(entry, error.message) + error.message } }),
        ...(warnings && { warnings }),
      });
    }
  }
  return book;
}
