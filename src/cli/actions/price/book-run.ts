// Takes a book through a pricer in batches, so that only a few are ever held.

import type { BookEntry, OpenBook } from "../../../books/book.js";
import { keysOf } from "../../../books/column-keys.js";
import type { PriceOptions } from "../../../scheduler/options.js";
import type { Result } from "../../../scheduler/result.js";
import type { AnyTrade } from "../../../scheduler/trade.js";
import type { ByteStream } from "../../../tables/byte-stream.js";
import { type Job, judged } from "./job.js";

export interface StreamedBook extends OpenBook {
  /** How much of it has been read tells how long the book is. */
  stream: Pick<ByteStream, "size" | "taken">;
}

type Price<Priced> = (trades: AnyTrade[], options: PriceOptions) => Promise<Priced>;

/** Gives each batch, of at most `mostTrades`, with what `price` made of it, in order. */
export async function* pricedBatches<Priced>(
  { batches, size, stream }: StreamedBook,
  { options, bar, inFlight }: Job,
  price: Price<Priced>,
  mostTrades = Infinity,
): AsyncGenerator<[entries: BookEntry[], priced: Priced]> {
  let [read, done] = [0, 0];
  const show = (): void => bar.show("Pricing", Math.round(done), size ?? (read * (stream.size ?? 0)) / stream.taken);

  async function start(entries: BookEntry[]): Promise<[BookEntry[], Priced]> {
    let counted = 0;
    const advance = (share: number): void => {
      [done, counted] = [done + share * entries.length - counted, share * entries.length];
      show();
    };
    show();
    const trades = entries.map(({ trade }) => trade as AnyTrade);
    const priced = await price(trades, { ...options, onProgress: (own) => advance(own.done / own.total) });
    advance(1);
    return [entries, priced];
  }

  const running: Promise<[BookEntry[], Priced]>[] = [];
  for await (const entries of batches) {
    read += entries.length;
    for (let first = 0; first === 0 || first < entries.length; first += mostTrades) {
      const next = start(entries.slice(first, first + mostTrades));
      // A failure is thrown when its turn comes.
      next.catch(() => {});
      if (running.push(next) >= inFlight) yield running.shift() as typeof next;
    }
  }
  yield* running;
}

/** Joins a book's entries to their Results. */
export class BookRows {
  readonly labels: string[];
  readonly textLabels: string[];
  private readonly keys: (string | undefined)[];

  /** `others` are keys that the rows have beside a Result's. A field among them is not printed twice. */
  constructor(
    private readonly book: OpenBook,
    private readonly job: Job,
    others: readonly string[] = [],
  ) {
    const { columns } = book;
    const isPrinted = (at: number): boolean => !(columns[at].isField && ["id", ...others].includes(columns[at].name));
    this.keys = keysOf(columns, others).map((key, at) => (isPrinted(at) ? key : undefined));
    this.labels = this.keys.filter((key) => key !== undefined);
    this.textLabels = this.labels.filter((key) => columns[this.keys.indexOf(key)].isText);
  }

  /** With what reading the entry found, and an error's place in the file. */
  resultOf(entry: BookEntry, priced: Result): Result {
    const warnings = !priced.error && entry.warnings && [...entry.warnings, ...(priced.warnings ?? [])];
    const result = judged(warnings ? { ...priced, warnings } : priced, this.job);
    const error = entry.error ?? result.error;
    if (!error) return result;
    return { id: result.id, error: { ...error, message: this.book.placeOf(entry, error.message) + error.message } };
  }

  /** The entry's own columns, after the keys of `start` and before the result. */
  rowOf<Start extends object>(start: Start, { values }: BookEntry, result: Result): Start & Result {
    const row = start as Record<string, unknown>;
    for (const [at, key] of this.keys.entries()) if (key !== undefined) row[key] = values?.[at];
    return Object.assign(start, result);
  }
}
