import { isNumeric } from "./numbers.js";
import { fileFault, isFilled, type Row, type Table } from "./row.js";

const FEWEST_TO_COMPARE = 4;

function shapeOf(cell: string): string {
  return cell.replace(/\d+/g, "9");
}

/** A footer begins unlike any row. */
function beginsLike(last: Row, others: readonly Row[]): boolean {
  const column = last.cells.findIndex(isFilled);
  const [cell, shape] = [last.cells[column], shapeOf(last.cells[column])];
  const numeric = isNumeric(cell);
  return others.some(({ cells }) => {
    const other = cells[column] ?? "";
    return shapeOf(other).startsWith(shape) || (numeric && isNumeric(other));
  });
}

/** Whether the last cell stops short of a form that all above it have, such as a date's, or two decimals. */
function endsInMidCell(last: Row, others: readonly Row[]): boolean {
  const column = last.cells.length - 1;
  const cell = last.cells[column];
  const above = others.map(({ cells }) => cells[column] ?? "");
  if (/\d[.]$/.test(cell)) return !above.some((other) => other.endsWith("."));
  if (others.length < FEWEST_TO_COMPARE) return false;
  if (cell === "") return above.every(isFilled);
  const formOf = (text: string): string => text.replace(/^[-+]?\d+/, "9").replace(/\d/g, "9");
  const form = formOf(above[0]);
  // Only a trailing zero shows that the count of decimals is fixed.
  const fixed = !isNumeric(above[0]) || above.some((other) => other.endsWith("0"));
  const shorter = formOf(cell) !== form && form.startsWith(formOf(cell));
  return fixed && shorter && above.every((other) => formOf(other) === form);
}

/** Throws where a text's last row is plainly the start of one like those in `body`. */
export function refuseTruncated({ rows, separator, unterminated }: Table, header: Row, body: readonly Row[]): void {
  const last = rows[rows.length - 1];
  if (separator === undefined || last === header) return;
  const others = body.filter(({ line }) => line !== last.line);
  const short = (others.length > 0 ? others : [header]).every(({ cells }) => last.cells.length < cells.length);
  const isRow = others.length < body.length;
  if (short ? isRow || beginsLike(last, others) : isRow && unterminated && endsInMidCell(last, others)) {
    throw fileFault(`it is cut off in the middle of line ${last.line}. Download it again, or delete that line.`);
  }
}
