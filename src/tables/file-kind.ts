// Tells from a file's start whether it is a workbook, a text table or neither.

import { fileFault } from "./row.js";

const ZIP = "PK\x03\x04";
const OTHER_FORMATS: readonly [signature: string, fault: string][] = [
  ["\xd0\xcf\x11\xe0", "it is an old .xls workbook, or one with a password. Save it as plain .xlsx or as CSV."],
  ["\x1f\x8b", "it is compressed with gzip. Unpack it first."],
  ["%PDF", "it is a PDF, not a table. Give CSV or xlsx."],
  ["PAR1", "it is a Parquet file. Save it as CSV."],
];
const SNIFFED = 4096;
const MOST_CONTROL_SHARE = 0.02;

function looksBinary(start: string): boolean {
  const controls = start.match(/[^\P{Cc}\t\n\r]|[\p{Co}\p{Cn}\ufffd]/gu)?.length ?? 0;
  return controls > MOST_CONTROL_SHARE * start.length;
}

/** Throws if the start of a text shows that it is no table. */
export function checkIsTable(text: string): void {
  const start = text.slice(0, SNIFFED).trimStart();
  if (looksBinary(start)) throw fileFault("it holds binary data, not a table. Give CSV or xlsx.");
  if (/^<(!|\?xml|html|head|body|table|div|meta)/i.test(start)) {
    throw fileFault("it is a web page or XML, not a table. Download the data as CSV or xlsx.");
  }
  if (/^(\[\s*)?\{\s*"/.test(start)) throw fileFault("it is JSON, not a table. Give CSV or xlsx.");
}

/** By a file's first bytes. It throws for a format that is known, and is neither a workbook nor text. */
export function isWorkbook(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, ZIP.length));
  const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
  if (other) throw fileFault(other[1]);
  return start === ZIP;
}
