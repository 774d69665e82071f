import type { Section } from "../report/sections.js";
import { csvLines, jsonDocument, jsonLines } from "./records.js";
import type { Format } from "./result-formats.js";
import { alignedLines, printable } from "./table.js";

const QUOTE_KEYS = ["expiry", "root", "right", "strike", "maturity", "forward", "discount", "bid", "ask", "price"];
const DERIVED_KEYS = [
  "exercisePremium",
  "impliedVol",
  "bidVol",
  "askVol",
  "marketVol",
  "modelVol",
  "marketSpread",
  "modelSpread",
];

export function* sectionLines(sections: readonly Section[]): Generator<string> {
  for (const [index, section] of sections.entries()) {
    yield `${index > 0 ? "\n" : ""}${printable(section.title)}\n`;
    const lines = [...alignedLines(section)];
    for (const line of section.headings ? lines : lines.slice(1)) yield `  ${line}`;
  }
}

/** A chain or a fit. JSON has all of it, CSV and JSON Lines have its quotes, and the table sums it up. */
export function formatQuotes(
  document: { quotes: readonly object[] },
  sections: readonly Section[],
  format: Format,
): Iterable<string> {
  const quotes = document.quotes as Record<string, unknown>[];
  if (format === "table") return sectionLines(sections);
  if (format !== "csv") return format === "json" ? jsonDocument(document) : jsonLines(quotes);
  const columns = [...QUOTE_KEYS, ...DERIVED_KEYS].filter((key) => quotes.some((quote) => quote[key] !== undefined));
  return csvLines(columns, quotes, (quote, key) => quote[key]);
}
