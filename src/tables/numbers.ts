import { describe } from "../validation/fields.js";
import { fileFault, type Table } from "./row.js";

export type DecimalMark = "point" | "comma";
/** NaN for a cell that holds no number. A percent sign divides by 100. */
export type NumberReader = (cell: string) => number;

const LONGEST_NUMBER = 48;
const ENOUGH_VOTES = 500;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const CURRENCY = /(US|R|HK|A|C)?\p{Sc}|\b(USD|EUR|GBP|CHF|JPY|INR|CAD|AUD|Rs\b\.?)(?![a-z])|(?<=\d)(USD|EUR)$/giu;
/** Groups of two are India's. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  point: /^[-+]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?(e[-+]?\d+)?$/i,
  comma: /^[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[-+]?\d+)?$/i,
};

/** Without its currency, percent sign and grouping spaces, and with a plain minus in front. */
function bare(cell: string): string {
  if (cell.length > LONGEST_NUMBER || !/\d/.test(cell)) return "";
  return cell
    .normalize("NFKC")
    .replace(CURRENCY, "")
    .replace(/(?<=\d)[\s'’_](?=\d{3}(?!\d))|%\s*$/g, "")
    .replace(/[−–]/, "-")
    .trim()
    .replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2")
    .replace(/^([-+])\s+/, "$1");
}

function marksThatFit(text: string): DecimalMark[] {
  return text === "" ? [] : (["point", "comma"] as const).filter((mark) => SPELLINGS[mark].test(text));
}

/** Asks `mark` only for a number such as 1,234 or 1.234, which does not show its own decimal mark. */
export function parseNumber(cell: string, mark: (cell: string) => DecimalMark): number {
  if (cell === "") return NaN;
  let value: number;
  if (cell.length <= LONGEST_NUMBER && PLAIN.test(cell) && !EITHER_WAY.test(cell)) value = Number(cell);
  else {
    const text = bare(cell);
    const own = EITHER_WAY.test(text) ? mark(cell) : marksThatFit(text)[0];
    if (!own) return NaN;
    const digits = own === "point" ? text.replaceAll(",", "") : text.replaceAll(".", "").replace(",", ".");
    // Moving the exponent keeps 18.75% the very same number as 0.1875.
    value = cell.endsWith("%") ? Number(`${digits}e-2`) || Number(digits) / 100 : Number(digits);
  }
  return Number.isFinite(value) ? value : NaN;
}

/** Whether a cell is a number under either decimal mark. */
export function isNumeric(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, () => "point"));
}

function findDecimalMark({ rows, separator }: Table, doubtful: string): DecimalMark {
  const votes = { point: 0, comma: 0 };
  for (const { cells } of rows) {
    for (const cell of cells) {
      const marks = marksThatFit(bare(cell));
      if (marks.length === 1) votes[marks[0]]++;
    }
    if (votes.point + votes.comma > ENOUGH_VOTES) break;
  }
  if (votes.point !== votes.comma) return votes.point > votes.comma ? "point" : "comma";
  if (separator === "," || separator === undefined) return "point";
  const { line } = rows.find(({ cells }) => cells.includes(doubtful)) ?? rows[0];
  throw fileFault(
    `${describe(doubtful)} on line ${line} may have a decimal or a thousands mark. Give --decimal point or comma.`,
  );
}

/** Reads a table's numbers. Where one could be read either way, the table's other numbers decide. */
export function numberReader(table: Table, given?: DecimalMark): NumberReader {
  let known = given;
  const mark = (cell: string): DecimalMark => {
    known ??= findDecimalMark(table, cell);
    return known;
  };
  return (cell) => parseNumber(cell, mark);
}
