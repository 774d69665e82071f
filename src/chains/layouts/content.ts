import { listed } from "../../tables/names.js";
import { numberReader } from "../../tables/numbers.js";
import { fileFault, type Table } from "../../tables/row.js";
import { pickSheet } from "../../tables/sheets.js";
import { QUOTED } from "../cells/column-names.js";
import { type Content, contractOf, type Entry, type Reading } from "../entry.js";
import { findHeader, MOST_TITLE_ROWS, meaningsOf } from "./header.js";
import { BOOK, readList } from "./list/list-layout.js";
import { findMatrix, readMatrix } from "./matrix/matrix-layout.js";
import { statedMarket } from "./notes.js";

/** A file's options, and the market that its titles state. */
interface FileContent extends Content {
  stated: Entry["market"];
}

function whyNoChain({ rows }: Table): string {
  const headers = rows.slice(0, MOST_TITLE_ROWS).map(({ cells }) => meaningsOf(cells));
  const withStrike = headers.find((meanings) => meanings.includes("strike"));
  if (withStrike?.includes("trade")) return BOOK;
  if (rows.length === 1 && withStrike) return "it has a header and no rows of options.";
  if (withStrike) return "it has no column of bids, asks, prices or implied vols, so it is no option chain.";
  if (headers.some((meanings) => meanings.length > 1 && meanings.some((meaning) => QUOTED.includes(meaning)))) {
    return "it has no column of strikes and no rows with option symbols, so it is no option chain.";
  }
  return "it is no option chain: no row names a strike with bids, asks, prices or vols, and it holds no matrix of vols.";
}

/** Reads every table that holds options. Sheets may share a chain out, by right or by expiry, but not repeat it. */
export function readContent(all: Table[], shared: Reading): FileContent {
  const tables = pickSheet(all, shared.options.sheet);
  const parts = tables.flatMap((table) => {
    const reading = { ...shared, number: numberReader(table, shared.options.decimal) };
    const header = findHeader(table.rows);
    const frame = header ? undefined : findMatrix(table, reading);
    const content = header ? readList(table, header, reading) : frame && readMatrix(table, frame, reading);
    return content
      ? [{ ...content, sheet: table.sheet ?? "", stated: statedMarket(content.notes, reading.number) }]
      : [];
  });
  if (parts.length === 0) throw fileFault(whyNoChain(tables[0]));
  const entries = parts.flatMap((part) => part.entries);
  if (entries.length === 0) {
    const reasons = Object.entries(shared.dropped).map(([reason, count]) => `${reason}: ${count}`);
    throw fileFault(`none of its options can be read (${reasons.join(", ")}).`);
  }
  const distinct = (some: Entry[]): number =>
    new Set(some.map((entry) => `${entry.underlying} ${entry.date?.day} ${contractOf(entry)}`)).size;
  if (parts.length > 1 && distinct(entries) < parts.reduce((sum, part) => sum + distinct(part.entries), 0)) {
    throw fileFault(`the sheets ${listed(parts.map(({ sheet }) => sheet))} each hold a chain. Pick one with --sheet.`);
  }
  return { entries, notes: parts.flatMap(({ notes }) => notes), stated: parts[0].stated };
}
