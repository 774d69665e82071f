import { DateReader } from "../../tables/dates.js";
import { listed } from "../../tables/names.js";
import { type NumberReader, numberReader } from "../../tables/numbers.js";
import { readTables, type TableSource } from "../../tables/read-tables.js";
import { fileFault, isFilled, type Row, type Table } from "../../tables/row.js";
import { pickSheet } from "../../tables/sheets.js";
import { checkSource, nameOf, underName } from "../../tables/source.js";
import { refuseTruncated } from "../../tables/truncation.js";
import { extent } from "../../tables/values.js";
import type { Warning } from "../../validation/errors.js";
import { describe, oneOf, parse, record } from "../../validation/fields.js";
import { looksLikeMonths, namedUnit, PER_YEAR, tenorOf } from "../cells/tenors.js";
import { type ChainOptions, optionsSchema } from "../options.js";
import { type CdsCurve, LONGEST_MATURITY, NO_CURVE } from "./curve.js";
import { type Column, findLayout, holdsOptions, type Layout, spreadColumn } from "./layout.js";
import { type Cell, isSpread, readSpreads, SPREAD_UNITS, type SpreadUnit, splitUnit } from "./spreads.js";

/** What a file does not say, or says ambiguously. Each but `name` is also a flag, in kebab case. */
export interface CdsCurveOptions extends Pick<ChainOptions, "name" | "decimal" | "sheet" | "timeUnit"> {
  /** For spreads that are bare numbers. */
  spreadUnit?: SpreadUnit;
}

const { name, decimal, sheet, timeUnit } = optionsSchema.shape;
const curveOptionsSchema = record({ name, decimal, sheet, timeUnit, spreadUnit: oneOf(SPREAD_UNITS).optional() });

const MISSING = /^(|[-–—]+|#?n\/?a\b.*|n\.a\.|nan|null|none)$/i;
const BEGINS_AS_NUMBER = /^[-+.]?\d/;

/** The rows that are quotes. One that may be a faulty quote is an error, and any other with a number is noted. */
function quoteRows({ maturity, body, titles }: Layout, spread: Column, warnings: Warning[]): Row[] {
  const width = Math.max(maturity.index, spread.index, titles.at(-1)?.cells.findLastIndex(isFilled) ?? 0) + 1;
  // With no header, a first quote that has lost its maturity is among the titles.
  const doubtful = titles.slice(-1).filter(({ cells }) => isSpread(cells[spread.index] ?? ""));
  return [...doubtful, ...body].filter(({ line, cells }) => {
    const [time = "", level = ""] = [cells[maturity.index], cells[spread.index]];
    const isQuote = BEGINS_AS_NUMBER.test(time);
    if (isQuote && /^\d+$/.test(level) && /^\d/.test(cells[width] ?? "")) {
      throw fileFault(`line ${line} has a cell too many. Put a number with a decimal comma in quotes, or use a point.`);
    }
    if (isQuote && isSpread(level)) return true;
    if (isQuote && !MISSING.test(level)) {
      throw fileFault(`the spread on line ${line} must be a number, such as 125bp or 1.25%; got ${describe(level)}.`);
    }
    if (isQuote || isSpread(level)) {
      const message = `Line ${line} has no ${isQuote ? "spread" : "maturity"}, and is left out.`;
      warnings.push({ code: "row-left-out", message });
    }
    return false;
  });
}

function readMaturities(cells: readonly Cell[], label: string, number: NumberReader, given: CdsCurveOptions): number[] {
  const bare = cells.flatMap(({ text }) => (tenorOf(text) ? [] : [number(text)]));
  const unit = given.timeUnit ?? namedUnit(label);
  const dated = cells.find(({ text }) => new DateReader().read(text));
  if (dated) {
    throw fileFault(
      `the maturity ${describe(dated.text)} on line ${dated.line} is a date. Give a tenor such as 5Y, or years.`,
    );
  }
  if (!unit && (looksLikeMonths(bare) || extent(bare)[1] > LONGEST_MATURITY)) {
    throw fileFault(`the maturities ${listed(bare.map(String))} have no unit. Give --time-unit days, months or years.`);
  }
  const lines = new Map<number, number>();
  return cells.map(({ text, line }) => {
    const years = tenorOf(text)?.years ?? number(text) / PER_YEAR[unit ?? "years"];
    if (!(years > 0 && years <= LONGEST_MATURITY)) {
      const allowed = `a tenor such as 6M or 5Y, or years, above 0 and of at most ${LONGEST_MATURITY} years`;
      throw fileFault(`the maturity on line ${line} must be ${allowed}; got ${describe(text)}.`);
    }
    if (lines.has(years)) {
      throw fileFault(
        `lines ${lines.get(years)} and ${line} both have the maturity ${describe(text)}. Keep one curve, of one name and date.`,
      );
    }
    lines.set(years, line);
    return years;
  });
}

function readTable(table: Table, layout: Layout, options: CdsCurveOptions): CdsCurve {
  const warnings: Warning[] = [];
  const { maturity, titles } = layout;
  const spread = spreadColumn(layout);
  const rows = quoteRows(layout, spread, warnings);
  if (rows.length === 0) throw fileFault("it has no row with a maturity and a spread.");
  if (table.rows.at(-1)?.cells.length === layout.body.at(-1)?.cells.length) refuseTruncated(table, [], rows, warnings);
  if (table.rows.some(({ cells }) => cells.some((cell) => /recovery/i.test(cell)))) {
    const message = "A recovery in the file is not read. --recovery sets it.";
    warnings.push({ code: "recovery-not-read", message });
  }

  // A unit would hide a number's decimal mark from the vote.
  const plain = rows.map(({ line, cells }) => ({ line, cells: cells.map((cell) => splitUnit(cell).digits) }));
  const number = numberReader({ ...table, rows: plain }, options.decimal);
  const cellsOf = ({ index }: Column): Cell[] => rows.map(({ line, cells }) => ({ line, text: cells[index] }));
  const maturities = readMaturities(cellsOf(maturity), maturity.name, number, options);
  const titled = titles.filter(({ cells }) => cells.filter(isFilled).length === 1).flatMap(({ cells }) => cells);
  const labels = [spread.name, ...titled.filter((title) => !/recovery/i.test(title))];
  const spreads = readSpreads(cellsOf(spread), { number, unit: options.spreadUnit, labels, warnings });
  const order = [...maturities.keys()].sort((a, b) => maturities[a] - maturities[b]);
  return {
    maturities: order.map((i) => maturities[i]),
    parSpreads: order.map((i) => spreads[i]),
    ...(warnings.length > 0 && { warnings }),
  };
}

/** Nothing where the tables hold no curve. */
export function findCurve(all: Table[], options: CdsCurveOptions): CdsCurve | undefined {
  const tables = pickSheet(all, options.sheet);
  const found = tables.flatMap((table) => {
    const layout = findLayout(table);
    return layout ? [{ table, layout }] : [];
  });
  // A chain's workbook may have a sheet of rates, which looks like a curve.
  if (found.length === 0 || tables.some(({ rows }) => holdsOptions(rows))) return undefined;
  if (found.length === 1) return readTable(found[0].table, found[0].layout, options);
  const sheets = listed(found.map(({ table }) => table.sheet ?? ""));
  throw fileFault(`the sheets ${sheets} each hold a curve. Pick one with --sheet.`);
}

export function parseCurveOptions(given: unknown): CdsCurveOptions {
  return parse(curveOptionsSchema, given, "options");
}

/**
 * Reads maturities and par spreads from CSV or xlsx. A string is the file's text.
 * Throws an `invalid` StrikewaveError that names the cause, and the flag that settles it.
 */
export async function readCdsCurve(source: TableSource, given: CdsCurveOptions = {}): Promise<CdsCurve> {
  checkSource(source, "readCdsCurve");
  const options = parseCurveOptions(given);
  return underName(options.name ?? nameOf(source) ?? "The curve's file", async () => {
    const curve = findCurve(await readTables(source), options);
    if (curve) return curve;
    throw fileFault(`it ${NO_CURVE}.`);
  });
}
