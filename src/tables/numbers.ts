import { describe } from "../validation/fields.js";
import { fileFault, type Row, type Table } from "./row.js";

export type DecimalMark = "point" | "comma";
/** NaN for a cell that holds no number. A percent sign divides by 100. */
export type NumberReader = (cell: string) => number;

const LONGEST_NUMBER = 48;
const ENOUGH_VOTES = 50;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const CURRENCY = /(US|R|HK|A|C)?\p{Sc}|\b(USD|EUR|GBP|CHF|JPY|INR|CAD|AUD|Rs\b\.?)(?![a-z])|(?<=\d)(USD|EUR)$/giu;
/** Groups of two are India's. A number with an exponent has no groups. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  point: /^[-+]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}(?!.*e)|\d*)(\.\d*)?(e[-+]?\d+)?$/i,
  comma: /^[-+]?([1-9]\d{0,2}(\.\d{3})+(?!.*e)|\d*)(,\d*)?(e[-+]?\d+)?$/i,
};

/** Without its currency, percent sign and grouping spaces, and with a plain minus in front. */
function bare(cell: string): string {
  if (cell.length > LONGEST_NUMBER || !/\p{Nd}/u.test(cell)) return "";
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
function parseNumber(cell: string, mark: (cell: string) => DecimalMark): number {
  if (cell === "") return NaN;
  let value: number;
  if (cell.length <= LONGEST_NUMBER && PLAIN.test(cell) && !(cell.at(-4) === "." && EITHER_WAY.test(cell)))
    value = Number(cell);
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

/** For each column, the count of numbers that need a decimal point less those that need a comma. */
function votesByColumn(rows: readonly Row[]): number[] {
  const votes: number[] = [];
  let undecided = 0;
  for (const { cells } of rows) {
    cells.forEach((cell, column) => {
      votes[column] ??= 0;
      if (Math.abs(votes[column]) >= ENOUGH_VOTES || !/\d[.,]|[.,]\d/.test(cell)) return;
      const marks = marksThatFit(bare(cell));
      if (marks.length === 1) votes[column] += marks[0] === "point" ? 1 : -1;
      else undecided++;
    });
    if (undecided > ENOUGH_VOTES ** 2 && votes.some(Boolean)) break;
  }
  return votes;
}

function markFinder({ rows, separator }: Table): (cell: string) => DecimalMark | undefined {
  const votes = votesByColumn(rows);
  const total = votes.reduce((sum, vote) => sum + vote, 0);
  // Columns pasted from different sources may differ.
  const dissenting = new Map<string, number>();
  if (votes.some((vote) => vote !== 0 && vote * total <= 0)) {
    for (const { cells } of rows) {
      for (const [column, cell] of cells.entries()) {
        if (votes[column] && votes[column] * total <= 0) dissenting.set(cell, votes[column]);
      }
    }
  }
  return (cell) => {
    const vote = dissenting.get(cell) ?? total;
    if (vote === 0 && separator !== "," && separator !== undefined) return undefined;
    return vote < 0 ? "comma" : "point";
  };
}

/** The rest of a sentence that begins with the number. */
export const EITHER_MARK = "may have a decimal or a thousands mark. Give --decimal point or comma.";

function refuseFile(cell: string, { rows }: Table): never {
  const { line } = rows.find(({ cells }) => cells.includes(cell)) ?? rows[0];
  throw fileFault(`${describe(cell)} on line ${line} ${EITHER_MARK}`);
}

/** Reads a table's numbers. Where one could be read either way, the others in its column or its table decide. */
export function numberReader(
  table: Table,
  given?: DecimalMark,
  refuse: (cell: string, table: Table) => never = refuseFile,
): NumberReader {
  let find: ReturnType<typeof markFinder> | undefined;
  const mark = (cell: string): DecimalMark => {
    if (given) return given;
    find ??= markFinder(table);
    return find(cell) ?? refuse(cell, table);
  };
  return (cell) => parseNumber(cell, mark);
}
