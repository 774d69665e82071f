// Books in CSV or xlsx: a row for each trade, and a column for each field.

import { type DateOrder, DateReader } from "../tables/dates.js";
import { numberReader } from "../tables/numbers.js";
import { fileFault, type Row, sampleOf } from "../tables/row.js";
import { toPricingError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { type BookEntry, inRowBatches, MOST_ASIDES, type OpenBook, peek } from "./book.js";
import { UndoubtedDates } from "./book-dates.js";
import { isJsonCell, TEXT_FIELDS } from "./cells.js";
import type { Vocabulary } from "./fields.js";
import { type Column, type Layout, layoutOf } from "./layout.js";
import { type BookReading, goesByUnderlying } from "./options.js";
import { asideIn, checkTextRow, repeatsHeader, warnOfStrayCells } from "./row-shape.js";
import { columnOf, DoubtfulNumber, type RowReading, tradeIn } from "./row-trade.js";

/** A table that may be too long to hold. */
interface TableStream {
  header: Row;
  /** All its rows, with the header and any titles. */
  parts: AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>;
  separator?: string;
  size?: number;
}

const DATED_FIELDS = ["expiry", "maturity", "dates", "dividends"];
const ROWS_OF_EVIDENCE = 200;
/** A validator begins its message with the path of the field. */
const PATH = /^(?:(model|contract)\.type\b|(?:(?:model|market|contract)\.)?(\w+))/;

function refuseNumber(): never {
  throw new DoubtfulNumber();
}

/** Adds what these rows show of the order of day and month, and returns it if all so far agree. */
function provenOrder(rows: readonly Row[], { byField }: Layout, proven: Set<DateOrder>): DateOrder | undefined {
  const reader = new DateReader();
  for (const { index } of DATED_FIELDS.flatMap((name) => byField.get(name) ?? [])) {
    for (const cell of new Set(rows.map(({ cells }) => cells[index] ?? ""))) {
      const texts = isJsonCell(cell)
        ? (cell.match(/"\d[^"]*/g) ?? [])
        : /^[\d.,]?\d*[.,]?\d*$/.test(cell)
          ? []
          : [cell];
      for (const text of texts) reader.read(text);
    }
  }
  for (const order of reader.proven) proven.add(order);
  return proven.size === 1 ? [...proven][0] : undefined;
}

const placeAt = (row: number | undefined, column: Column | undefined): string =>
  `Row ${row}${column ? `, column ${column.label || column.index + 1}` : ""}: `;

function entryOf(row: Row, above: () => readonly Row[], reading: RowReading): BookEntry {
  const [{ cells, line }, { layout }] = [row, reading];
  const values: unknown[] = layout.columns.map(({ index }) => cells[index] || undefined);
  const warnings: Warning[] = [];
  try {
    if (layout.separator !== undefined) checkTextRow(row, layout, above, warnings);
    warnOfStrayCells(row, layout, warnings);
    const trade = tradeIn(cells, reading, values, warnings);
    return { trade, row: line, values, warnings: warnings.length > 0 ? warnings : undefined };
  } catch (fault) {
    const id = cells[layout.byField.get("id")?.index ?? -1];
    const error = toPricingError(fault);
    return { trade: id ? { id } : {}, row: line, values, error, column: columnOf(fault, cells, layout)?.index };
  }
}

/** Stops at once where no row could be priced, and warns of what holds for them all. */
function checkLayout({ byField, columns, separator }: Layout, reading: BookReading): void {
  const { models, today, warn } = reading;
  for (const { warning } of columns) if (warning) warn(warning);
  if (!byField.has("model") && !models.isGiven) {
    throw fileFault("it has no column model. Add one, or give --model FILE.");
  }
  if (byField.has("expiry") && !byField.has("maturity") && !today) {
    throw fileFault("its expiries need today's date to count from. Give it with --date.");
  }
  if (!byField.has("underlying") && goesByUnderlying(reading)) {
    throw fileFault("it has no column underlying, by which --model or --market is keyed.");
  }
  if (!byField.has("contract")) {
    warn({ code: "assumed-contract", message: "The book has no column contract, so every row is a European." });
  }
  for (const { label } of columns.filter(({ isPercent }) => isPercent && separator === undefined)) {
    const message = `The numbers under ${describe(label)} were divided by 100, even in a cell that shows a percent sign.`;
    warn({ code: "percent-column", message });
  }
}

async function* bodyOf({ header, parts }: TableStream): AsyncGenerator<readonly Row[]> {
  for await (const rows of parts) yield rows.filter(({ line }) => line > header.line);
}

export async function tableBook(table: TableStream, vocabulary: Vocabulary, reading: BookReading): Promise<OpenBook> {
  const { header, separator, size } = table;
  const charactersOf = ({ cells }: Row): number => cells.reduce((sum, { length }) => sum + length + 1, 0);
  const [first, all] = await peek(inRowBatches(bodyOf(table), charactersOf));
  const layout = layoutOf(header, { rows: first.rows, separator }, vocabulary, reading);
  checkLayout(layout, reading);
  if (first.rows.length === 0) reading.warn({ code: "no-trades", message: "The book has a header and no rows." });
  const { columns, byField } = layout;
  const evidence = sampleOf(first.rows, ROWS_OF_EVIDENCE);
  const proven = new Set<DateOrder>();
  let asides = 0;

  function isTrade(row: Row): boolean {
    const aside = asideIn(row, layout);
    if (aside && asides++ < MOST_ASIDES) reading.warn(aside);
    return !aside && !repeatsHeader(row, layout);
  }

  async function* batches(): AsyncGenerator<BookEntry[]> {
    for await (const batch of all) {
      const rows = batch.rows.filter(isTrade);
      const number = numberReader({ rows: [...rows, ...evidence], separator }, reading.decimal, refuseNumber);
      const dates = new UndoubtedDates(reading.dateOrder ?? provenOrder(rows, layout, proven));
      const rowReading = { ...reading, layout, vocabulary, number, dates };
      yield rows.map((row, index) => entryOf(row, () => rows.slice(0, index), rowReading));
    }
  }

  function placeOf({ row, column }: BookEntry, message: string): string {
    if (column !== undefined)
      return placeAt(
        row,
        columns.find(({ index }) => index === column),
      );
    const [, type, field] = PATH.exec(message) ?? [];
    const name = type ?? field;
    const isTime = name === "maturity" || name === "expiry";
    return placeAt(row, byField.get(name) ?? (isTime ? (byField.get("maturity") ?? byField.get("expiry")) : undefined));
  }

  const nameOf = ({ field, label, index }: Column): string => field?.name ?? (label || `column${index + 1}`);
  const isText = ({ field }: Column): boolean => !field || TEXT_FIELDS.includes(field.name);
  return {
    columns: columns.map((column) => ({ name: nameOf(column), isText: isText(column), isField: !!column.field })),
    mayHoldCds: byField.has("recovery"),
    size,
    batches: batches(),
    placeOf,
  };
}
