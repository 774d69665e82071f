// The package's main entry needs Node's Buffer; this one brings its own.

import { CsvError, parse } from "csv-parse/browser/esm/sync";
import { groupBy } from "../math/statistics.js";
import { fileFault, isFilled, type Row, type Table } from "./row.js";
import { plainText } from "./text.js";

/** The comma is last, since it may also be a decimal or a thousands mark. */
const SEPARATORS = ["\t", ";", "|", ","];
const [SAMPLE_CHARACTERS, SAMPLE_LINES] = [200_000, 200];
/** A separator must account for this share of the lines that the best one does. */
const NEARLY_AS_REGULAR = 0.9;
const DECLARATION = /^"?sep=([^\n])"?[,;\t]*(?=\n|$)/i;

/** How many lines have the commonest count of this separator, and whether a line of names is among them. */
function regularity(lines: readonly string[], separator: string): { lines: number; named: boolean } {
  const split = lines.map((line) => line.split(separator)).filter((cells) => cells.length > 1);
  const alike = [...groupBy(split, (cells) => cells.length).values()];
  const names = (cells: string[]): boolean =>
    cells.filter((cell) => /\p{L}/u.test(cell) && !/\d/.test(cell)).length > 1;
  return { lines: Math.max(0, ...alike.map((group) => group.length)), named: split.some(names) };
}

function findSeparator(text: string): string | undefined {
  const lines = text
    .slice(0, SAMPLE_CHARACTERS)
    .replace(/"[^"\n]*"/g, (quoted) => quoted.replace(/[\t;|,]/g, " "))
    .split("\n", SAMPLE_LINES);
  const found = SEPARATORS.map((separator) => ({ separator, ...regularity(lines, separator) }));
  const most = Math.max(...found.map(({ lines }) => lines));
  if (most === 0) return undefined;
  // A mark inside every row's symbol is as regular as the separator, but is missing from the header.
  const named = found.filter(({ lines, named }) => named && lines >= most / 2);
  const rivals = named.length > 0 ? named : found;
  const best = Math.max(...rivals.map(({ lines }) => lines));
  return rivals.filter(({ lines }) => lines >= NEARLY_AS_REGULAR * best)[0].separator;
}

/** Spaces around a quoted cell would make its quotes plain characters. A doubled quote is inside a cell. */
export function withoutPadding(text: string, separator: string): string {
  if (!text.includes(' "') && !text.includes('" ')) return text;
  const mark = `\\u${separator.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const before = `(?<=${mark}) {1,64}(?="(?!"[^\\n${mark}]))`;
  return text.replace(new RegExp(`${before}|(?<=[^"]") {1,64}(?=[\\n${mark}]|$)`, "g"), "");
}

function parseQuoted(text: string, delimiter: string): string[][] {
  const tight = withoutPadding(text, delimiter);
  try {
    return parse(tight, { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw fileFault("a quoted cell never ends, so the file is cut off or damaged. Download or save it again.");
  }
}

/** Gives a record for each line, and an empty one for each further line that a quoted cell takes. */
function recordsOf(text: string, separator: string): string[][] {
  // Only the lines up to the last quote need the parser, which is ten times slower than splitting.
  const lastQuote = text.lastIndexOf('"');
  const plainFrom = lastQuote < 0 ? 0 : text.indexOf("\n", lastQuote) + 1 || text.length;
  const records: string[][] = [];
  for (const record of plainFrom > 0 ? parseQuoted(text.slice(0, plainFrom), separator) : []) {
    records.push(record);
    for (const cell of record) if (cell.includes("\n")) for (const _ of cell.matchAll(/\n/g)) records.push([]);
  }
  for (const line of text.slice(plainFrom).split("\n")) records.push(line.split(separator));
  return records;
}

/** Spreadsheets keep a cell as text by writing ="007" or '007. */
function cleaned(cell: string): string {
  const text = cell.trim();
  if (text[0] === "=") return /^="(.*)"$/.exec(text)?.[1] ?? text;
  return text[0] === "'" ? text.replace(/^'|'$/g, "") : text;
}

/** How a text parts its cells, as its start shows. */
export interface Dialect {
  separator: string;
  /** Gives whole lines that separator, if they lack it. */
  mend(lines: string): string;
}

const unquoted = (lines: string): string =>
  lines.replace(/^"(.*)"$/gm, (_, line: string) => line.replaceAll('""', '"'));
const tabbed = (lines: string): string => lines.replace(/(?<=\S) +/g, "\t");

/** A spreadsheet that took each line for one cell saves it in quotes. Failing that, spaces part the cells. */
export function dialectOf(text: string): Dialect {
  const declared = DECLARATION.exec(text);
  if (declared) return { separator: declared[1], mend: (lines) => lines.replace(DECLARATION, "") };
  const start = text.slice(0, SAMPLE_CHARACTERS);
  for (const mend of [String, unquoted]) {
    const separator = findSeparator(mend(start));
    if (separator) return { separator, mend };
  }
  return { separator: findSeparator(tabbed(start)) ?? ",", mend: tabbed };
}

/** The rows of whole, mended lines, of which the first is the file's line `first`. */
export function rowsOf(text: string, separator: string, first = 1): Row[] {
  const rows: Row[] = [];
  recordsOf(text, separator).forEach((cells, index) => {
    for (let column = 0; column < cells.length; column++) cells[column] = cleaned(cells[column]);
    if (cells.some(isFilled)) rows.push({ line: first + index, cells });
  });
  return rows;
}

/** Splits text at its own separator: a comma, semicolon, tab, bar or spaces, or what a `sep=` line declares. */
export function splitDelimited(source: string): Table {
  const whole = plainText(source);
  const { separator, mend } = dialectOf(whole);
  const text = mend(whole);
  return {
    rows: rowsOf(text, separator),
    separator,
    unterminated: text.slice(text.lastIndexOf("\n") + 1).trim() !== "",
  };
}
