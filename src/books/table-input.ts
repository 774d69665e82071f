// Tells whether a workbook or a text table is a book or a chain.

import { findHeader } from "../chains/layouts/header.js";
import type { ByteStream } from "../tables/byte-stream.js";
import { type Dialect, dialectOf } from "../tables/delimited.js";
import { checkIsTable } from "../tables/file-kind.js";
import { LARGEST_TABLE } from "../tables/limits.js";
import { listed } from "../tables/names.js";
import { readTables } from "../tables/read-tables.js";
import { fileFault, type Row } from "../tables/row.js";
import { RowSplitter } from "../tables/row-stream.js";
import { pickSheet } from "../tables/sheets.js";
import { Vocabulary } from "./fields.js";
import { type BookHeader, findBookHeader, isChain } from "./header.js";
import type { InputHints, PricingInput } from "./pricing-input.js";
import { bookOf, FOR_A_CHAIN, linesIn } from "./pricing-input.js";
import { tableBook } from "./table-book.js";

const COLUMNS = "id, model, sigma, spot, rate, contract, right, strike, maturity";

function bookHeaderIn(rows: readonly Row[], vocabulary: Vocabulary, { hasModel }: InputHints): BookHeader | undefined {
  const header = findBookHeader(rows, vocabulary);
  if (!header || (!hasModel && header.fields.includes("model"))) return header;
  return isChain(rows, header, vocabulary) ? undefined : header;
}

function noBook(rows: readonly Row[], { name }: InputHints): PricingInput {
  const reason = findHeader(rows) ? "it has quotes and no models" : `no row names columns such as ${COLUMNS}`;
  return { kind: "chain", refusal: fileFault(`${name} is no book, since ${reason} (${FOR_A_CHAIN}).`) };
}

export async function workbookInput(stream: ByteStream, hints: InputHints): Promise<PricingInput> {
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
export function textInput(stream: ByteStream, start: string, hints: InputHints): PricingInput {
  if (start.trim() === "") throw fileFault("it is empty.");
  checkIsTable(start);
  const [vocabulary, dialect] = [new Vocabulary(), dialectOf(start)];
  const rows = new RowSplitter(dialect).split({ first: 1, lines: start.split("\n"), isRest: true });
  const header = bookHeaderIn(rows, vocabulary, hints);
  if (!header) return noBook(rows, hints);
  const table = { header: header.row, parts: rowsIn(stream, dialect), separator: dialect.separator };
  return bookOf(hints.name, (reading) => tableBook(table, vocabulary, reading));
}
