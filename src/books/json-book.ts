// Books as a JSON list, which is read whole, and as JSON Lines, which stream.

import { idOf } from "../scheduler/trade.js";
import { jsonFault, jsonIn } from "../tables/json.js";
import type { Lines } from "../tables/lines.js";
import { toPricingError, type Warning } from "../validation/errors.js";
import { isObject } from "../validation/fields.js";
import { type BookEntry, inRowBatches, MOST_ASIDES, type OpenBook, peek } from "./book.js";
import { timedTrade, UndoubtedDates } from "./book-dates.js";
import { type BookReading, filledIn } from "./options.js";

/** A list is in memory already, and its trades share the most work in one call. */
const TRADES_PER_BATCH = 2 ** 17;
const [LINES_TO_LOOK_AT, MOST_TITLE_LINES] = [4, 100];
const REMARK = /^\s*(#|\/\/|```)/;
/** An id is printed again, and JSON.stringify overflows the stack on what JSON.parse accepts. */
const DEEPEST_LABEL = 32;

interface Line {
  row: number;
  text: string;
}

const isCds = (trade: unknown): boolean => isObject(trade) && isObject(trade.contract) && trade.contract.type === "cds";

function nestsPast(depth: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => nestsPast(depth - 1, inner));
}

/** These trades may come from many sources, so one's date is no evidence of how another's is written. */
function entryReader(reading: BookReading): (trade: unknown) => BookEntry {
  const dates = new UndoubtedDates(reading.dateOrder);
  return (trade) => {
    if (isObject(trade) && (nestsPast(DEEPEST_LABEL, trade.id) || nestsPast(DEEPEST_LABEL, trade.quantity))) {
      const message = `id and quantity may nest at most ${DEEPEST_LABEL} levels deep.`;
      return { trade: {}, error: { code: "limit", message } };
    }
    const warnings: Warning[] = [];
    try {
      const filled = filledIn(trade, isObject(trade) ? trade.underlying : undefined, reading, warnings);
      return { trade: timedTrade(filled, reading.today, dates), ...(warnings.length > 0 && { warnings }) };
    } catch (error) {
      return { trade: idOf(trade), error: toPricingError(error) };
    }
  };
}

export function listBook(trades: readonly unknown[], reading: BookReading): OpenBook {
  function* batches(): Generator<BookEntry[]> {
    for (let start = 0; start === 0 || start < trades.length; start += TRADES_PER_BATCH) {
      yield trades.slice(start, start + TRADES_PER_BATCH).map(entryReader(reading));
    }
  }
  return { columns: [], mayHoldCds: trades.some(isCds), size: trades.length, batches: batches(), placeOf: () => "" };
}

/** Whether a text begins with several lines, and a whole trade on one of the first. */
export function isJsonLines(start: string): boolean {
  const all = start.trim().split(/[\r\n]\s*/, MOST_TITLE_LINES);
  const lines = all.filter((line) => !REMARK.test(line)).slice(0, LINES_TO_LOOK_AT);
  if (all.length < 2 || lines[0]?.[0] !== "{") return false;
  return lines.map(jsonIn).some((value, index) => isObject(value) && (index === 0 || isObject(value.contract)));
}

async function* tradeLines(stream: AsyncIterable<Lines>, { warn }: BookReading): AsyncGenerator<Line[]> {
  let remarks = 0;
  function isTrade({ row, text }: Line): boolean {
    if (!REMARK.test(text)) return text.trim() !== "";
    if (remarks++ < MOST_ASIDES) warn({ code: "remark-row", message: `Line ${row} was taken for a remark.` });
    return false;
  }
  for await (const { first, lines } of stream) {
    yield lines.map((text, index) => ({ row: first + index, text })).filter(isTrade);
  }
}

async function entriesOf(lines: readonly Line[], reading: BookReading): Promise<BookEntry[]> {
  const entryOf = entryReader(reading);
  const entries: BookEntry[] = [];
  for (const { row, text } of lines) {
    // Files that were joined may each have had a byte-order mark.
    const trade = jsonIn(text.trim());
    if (trade !== undefined) entries.push({ ...entryOf(trade), row });
    else {
      const message = `A line must be one trade, in JSON. ${await jsonFault(text, row)}`;
      entries.push({ trade: {}, row, error: { code: "invalid", message } });
    }
  }
  return entries;
}

export async function linesBook(stream: AsyncIterable<Lines>, reading: BookReading): Promise<OpenBook> {
  const [first, all] = await peek(inRowBatches(tradeLines(stream, reading), ({ text }) => text.length));
  async function* batches(): AsyncGenerator<BookEntry[]> {
    for await (const { rows } of all) yield await entriesOf(rows, reading);
  }
  const mayHoldCds = !first.isLast || first.rows.some(({ text }) => isCds(jsonIn(text)));
  return { columns: [], mayHoldCds, batches: batches(), placeOf: ({ row }) => `Line ${row}: ` };
}
