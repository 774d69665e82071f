import type { Warning } from "../validation/errors.js";
import { isNumeric } from "./numbers.js";
import { fileFault, isFilled, type Row, type Table } from "./row.js";

const FEWEST_TO_COMPARE = 4;
const TELLING_LENGTH = 12;
/** After this many fractions and nothing else, a whole number has lost its own. */
const FEWEST_FRACTIONS = 15;

function shapeOf(cell: string): string {
  return cell.replace(/\d+/g, "9");
}

/** Tells "Fri De" for the start of a date, in a file with no December yet. */
function caseOf(cell: string): string {
  return shapeOf(cell).replace(/[a-z]/g, "a").replace(/[A-Z]/g, "A");
}

/** A footer begins unlike any row. */
function beginsLike(last: Row, others: readonly Row[]): boolean {
  const column = last.cells.findIndex(isFilled);
  const [cell, shape] = [last.cells[column], shapeOf(last.cells[column])];
  const [numeric, mixed] = [isNumeric(cell), /[^a-z]/i.test(cell)];
  return others.some(({ cells }) => {
    const other = cells[column] ?? "";
    const alike =
      shapeOf(other).startsWith(shape.slice(0, TELLING_LENGTH)) || (mixed && caseOf(other).startsWith(caseOf(cell)));
    return alike || (numeric && isNumeric(other));
  });
}

/** Whether the last cell stops short of a form that all above it have, such as a date's, or two decimals. */
function endsInMidCell(last: Row, others: readonly Row[]): boolean {
  const column = last.cells.length - 1;
  const cell = last.cells[column];
  const above = others.map(({ cells }) => cells[column] ?? "");
  if (/\d[.,]$/.test(cell)) return !above.some((other) => other.at(-1) === cell.at(-1));
  if (others.length < FEWEST_TO_COMPARE) return false;
  if (cell === "") return above.every(isFilled);
  if (/^\d+$/.test(cell) && others.length >= FEWEST_FRACTIONS && above.every((other) => /\d[.,]\d/.test(other)))
    return true;
  const formOf = (text: string): string => text.replace(/^[-+]?\d+/, "9").replace(/\d/g, "9");
  const form = formOf(above[0]);
  // Only a trailing zero or sign shows that a number's form is fixed.
  const fixed = !isNumeric(above[0]) || above.some((other) => /[^1-9]$/.test(other));
  const shorter = formOf(cell) !== form && form.startsWith(formOf(cell));
  return fixed && shorter && above.every((other) => formOf(other) === form);
}

/** Fewer decimals than any cell above has. That is also how a round number looks. */
function endsEarly({ cells }: Row, others: readonly Row[]): boolean {
  const decimalsIn = (cell = ""): number => (cell === "" ? -1 : (/[.,](\d+)$/.exec(cell)?.[1].length ?? 0));
  const own = decimalsIn(cells.at(-1));
  return others.length > 0 && others.every((other) => decimalsIn(other.cells[cells.length - 1]) > own);
}

/** For a last row with no line break. A few rows say too little of how many decimals are usual. */
export function mayBeCutOff(last: Row, others: readonly Row[]): boolean {
  return endsInMidCell(last, others) || (others.length >= FEWEST_FRACTIONS && endsEarly(last, others));
}

/** Throws where a text's last row is plainly the start of one like those in `body`, and warns where it may be. */
export function refuseTruncated(
  { rows, separator, unterminated }: Table,
  names: readonly string[],
  body: readonly Row[],
  warnings: Warning[],
): void {
  const last = rows[rows.length - 1];
  if (separator === undefined) return;
  const others = body.filter(({ line }) => line !== last.line);
  const widths = others.length > 0 ? others.map(({ cells }) => cells.length) : [names.findLastIndex(isFilled) + 1];
  const short = widths.every((width) => last.cells.length < width);
  const isRow = others.length < body.length;
  if (short ? isRow || beginsLike(last, others) : isRow && unterminated && endsInMidCell(last, others)) {
    throw fileFault(`it is cut off in the middle of line ${last.line}. Download it again, or delete that line.`);
  }
  if (isRow && unterminated && endsEarly(last, others)) {
    const message = `Line ${last.line} has no line break and a short last cell, so the file may be cut off.`;
    warnings.push({ code: "may-be-truncated", message });
  }
}
