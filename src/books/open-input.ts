// Tells what a file holds, and opens it if that is a book.

import { findHeader } from "../chains/header.js";
import type { ByteStream } from "../tables/byte-stream.js";
import { type Dialect, dialectOf, plainText } from "../tables/delimited.js";
import { isJson, JSON_NAME, parseJson } from "../tables/json.js";
import { LARGEST_JSON, LARGEST_TABLE } from "../tables/limits.js";
import { type Lines, linesOf } from "../tables/lines.js";
import { listed } from "../tables/names.js";
import { checkIsTable, isWorkbook, readTables } from "../tables/read-tables.js";
import { fileFault, type Row } from "../tables/row.js";
import { RowSplitter } from "../tables/row-stream.js";
import { pickSheet } from "../tables/sheets.js";
import { named, underName } from "../tables/source.js";
import { decodeChunks, decodeText } from "../tables/text.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import type { BookEntry, OpenBook } from "./book.js";
import { Vocabulary } from "./fields.js";
import { type BookHeader, findBookHeader, isChain } from "./header.js";
import { isJsonLines, linesBook, listBook } from "./json-book.js";
import type { BookReading } from "./options.js";
import { tableBook } from "./table-book.js";

/** What a file asks to have priced. A chain's bytes are left in the stream. */
export type PricingInput =
  | { kind: "book"; open(reading: BookReading): Promise<OpenBook> }
  | { kind: "grid"; request: Record<string, unknown> }
  /** `refusal` says why it is no book. */
  | { kind: "chain"; refusal: StrikewaveError };

export interface InputHints {
  name: string;
  sheet?: string;
  /** Whether a model comes with it. Without one, a table that names its own models is a book, whatever else it has. */
  hasModel: boolean;
}

const GRID_KEYS = ["models", "maturities", "strikes"];
const FOR_A_CHAIN = "to price a chain, give --model FILE";
const COLUMNS = "id, model, sigma, spot, rate, contract, right, strike, maturity";

const linesIn = (stream: ByteStream): AsyncGenerator<Lines> => linesOf(decodeChunks(stream.chunks()));

/** Puts the file's name before a fault that is found on opening it, or further down. */
function bookOf(name: string, open: (reading: BookReading) => Promise<OpenBook>): PricingInput {
  async function* namingFaults({ batches }: OpenBook): AsyncGenerator<BookEntry[]> {
    try {
      yield* batches;
    } catch (error) {
      throw named(name, error);
    }
  }
  return {
    kind: "book",
    async open(reading: BookReading): Promise<OpenBook> {
      const book = await underName(name, () => open(reading));
      return { ...book, batches: namingFaults(book) };
    },
  };
}

async function jsonInput(stream: ByteStream, { name }: InputHints): Promise<PricingInput> {
  const text = decodeText(await underName(name, () => stream.whole(LARGEST_JSON)));
  const value = await parseJson(text, name, `a list of trades, or a grid request (${FOR_A_CHAIN})`);
  const listOf = (trades: unknown[]): PricingInput => bookOf(name, async (reading) => listBook(trades, reading));
  if (Array.isArray(value)) return listOf(value);
  if (isObject(value) && Array.isArray(value.quotes) && !("model" in value || "models" in value)) {
    return { kind: "chain", refusal: fileFault(`${name} is a chain. To price it, give --model FILE.`) };
  }
  if (isObject(value) && GRID_KEYS.some((key) => key in value)) return { kind: "grid", request: value };
  if (isObject(value) && ("model" in value || "contract" in value)) return listOf([value]);
  const allowed =
    "a list of trades, one trade, or a grid request with models, market, contract, maturities and strikes";
  throw new StrikewaveError("invalid", `${name} must hold ${allowed}; got ${describe(value)}.`);
}

function bookHeaderIn(rows: readonly Row[], vocabulary: Vocabulary, { hasModel }: InputHints): BookHeader | undefined {
  const header = findBookHeader(rows, vocabulary);
  if (!header || (!hasModel && header.fields.includes("model"))) return header;
  return isChain(rows, header, vocabulary) ? undefined : header;
}

function noBook(rows: readonly Row[], { name }: InputHints): PricingInput {
  const reason = findHeader(rows) ? "it has quotes and no models" : `no row names columns such as ${COLUMNS}`;
  return { kind: "chain", refusal: fileFault(`${name} is no book, since ${reason} (${FOR_A_CHAIN}).`) };
}

async function workbookInput(stream: ByteStream, hints: InputHints): Promise<PricingInput> {
  const vocabulary = new Vocabulary();
  const tables = pickSheet(await readTables(await stream.whole(LARGEST_TABLE)), hints.sheet);
  const books = tables.flatMap((table) => {
    const header = bookHeaderIn(table.rows, vocabulary, hints);
    return header ? [{ ...table, header: header.row }] : [];
  });
  // A chain's workbook may have a sheet of positions.
  const hasChain = tables.some(({ rows }) => findHeader(rows) && !books.some((book) => book.rows === rows));
  if (books.length === 0 || (hasChain && hints.hasModel)) return noBook(tables[0].rows, hints);
  if (books.length > 1) {
    throw fileFault(
      `the sheets ${listed(books.map(({ sheet = "" }) => sheet))} each hold a book. Pick one with --sheet.`,
    );
  }
  const [{ rows, header }] = books;
  const table = { header, parts: [rows], size: rows.length - rows.indexOf(header) - 1 };
  return bookOf(hints.name, (reading) => tableBook(table, vocabulary, reading));
}

async function* rowsIn(stream: ByteStream, dialect: Dialect): AsyncGenerator<Row[]> {
  const splitter = new RowSplitter(dialect);
  for await (const lines of linesIn(stream)) yield splitter.split(lines);
}

/** `start` is the text of the stream's head. */
function textInput(stream: ByteStream, start: string, hints: InputHints): PricingInput {
  if (start.trim() === "") throw fileFault("it is empty.");
  checkIsTable(start);
  const [vocabulary, dialect] = [new Vocabulary(), dialectOf(start)];
  const rows = new RowSplitter(dialect).split({ first: 1, lines: start.split("\n"), isRest: true });
  const header = bookHeaderIn(rows, vocabulary, hints);
  if (!header) return noBook(rows, hints);
  const table = { header: header.row, parts: rowsIn(stream, dialect), separator: dialect.separator };
  return bookOf(hints.name, (reading) => tableBook(table, vocabulary, reading));
}

export async function openInput(stream: ByteStream, hints: InputHints): Promise<PricingInput> {
  const { name, hasModel } = hints;
  const { bytes, isWhole } = await underName(name, () => stream.head());
  if (await underName(name, async () => isWorkbook(bytes))) return underName(name, () => workbookInput(stream, hints));
  const start = plainText(decodeText(bytes, isWhole));
  if (isJsonLines(start)) return bookOf(name, (reading) => linesBook(linesIn(stream), reading));
  if (isJson(bytes) || /^\s*\[\s*\{/.test(start)) return jsonInput(stream, hints);
  const input = await underName(name, async () => textInput(stream, start, hints));
  const mayBeJson = !hasModel && (JSON_NAME.test(name) || /^\s*\[(?![A-Z])/.test(start));
  return input.kind === "chain" && mayBeJson ? jsonInput(stream, hints) : input;
}
