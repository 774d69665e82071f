import type { PricingError, Warning } from "../validation/errors.js";

/** One trade of a book, as it was read. Pricing checks it. */
export interface BookEntry {
  trade: unknown;
  /** Its row in a table, or its line in JSON Lines, from 1. */
  row?: number;
  /** For a table, a value for each of the book's `columns`. */
  values?: unknown[];
  /** Why it could not be read. The trade then has only its id, so that it cannot be priced by mistake. */
  error?: PricingError;
  /** Where in its row the error is, if its message does not name a field. */
  column?: number;
  warnings?: Warning[];
}

export interface BookColumn {
  /** A field's own name, or else the column's as it was written. */
  name: string;
  isField: boolean;
  isText: boolean;
}

/** A book that is being read. */
export interface OpenBook {
  /** Only a table has any. */
  columns: readonly BookColumn[];
  mayHoldCds: boolean;
  /** The number of trades, where the book has been read whole. */
  size?: number;
  /** At least one, in order, and only once. The same file always gives the same batches. */
  batches: AsyncIterable<BookEntry[]> | Iterable<BookEntry[]>;
  /** The start of a message that says where in the file an entry's fault is. */
  placeOf(entry: BookEntry, message: string): string;
}

/** How many of the rows that are no trades get a warning. */
export const MOST_ASIDES = 20;

/** Enough rows for a GPU, and few enough to hold. */
const [BATCH_ROWS, BATCH_CHARACTERS] = [2 ** 14, 2 ** 24];

/** Gathers a stream's rows into batches of a bounded size. The last may be empty. */
export async function* inRowBatches<T>(
  parts: AsyncIterable<readonly T[]> | Iterable<readonly T[]>,
  charactersOf: (row: T) => number,
): AsyncGenerator<{ rows: T[]; isLast: boolean }> {
  let [rows, characters]: [T[], number] = [[], 0];
  for await (const part of parts) {
    for (const row of part) {
      if (rows.length === BATCH_ROWS || characters >= BATCH_CHARACTERS) {
        yield { rows, isLast: false };
        [rows, characters] = [[], 0];
      }
      rows.push(row);
      characters += charactersOf(row);
    }
  }
  yield { rows, isLast: true };
}

/** Looks at the first of a stream that has one, and gives the stream again with it. */
export async function peek<T>(stream: AsyncGenerator<T>): Promise<[first: T, all: AsyncGenerator<T>]> {
  const held = [(await stream.next()).value as T];
  async function* all(): AsyncGenerator<T> {
    yield held.pop() as T;
    yield* stream;
  }
  return [held[0], all()];
}
