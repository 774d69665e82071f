// What the shape of a row says of it, before its cells are read.

import { isFilled, type Row, SUM_LABEL } from "../tables/row.js";
import { mayBeCutOff } from "../tables/truncation.js";
import { refuse, type Warning } from "../validation/errors.js";
import { isJsonCell } from "./cells.js";
import type { Layout } from "./layout.js";

const REMARK = /^#|^```|\S+ +\S+ +\S|^end of|:/i;
const ROWS_TO_COMPARE = 100;

/** Joined files repeat it. */
export function repeatsHeader({ cells }: Row, { header }: Layout): boolean {
  return header.cells.every((label, index) => label === (cells[index] ?? ""));
}

/** A row of sums or a remark is no trade. Any doubtful row is one, and so gets an error rather than being lost. */
export function asideIn({ cells, line }: Row, { byField, header }: Layout): Warning | undefined {
  const first = cells.findIndex(isFilled);
  const isEmpty = (name: string): boolean => {
    const index = byField.get(name)?.index ?? -1;
    return index === first || !cells[index];
  };
  if (SUM_LABEL.test(cells[first] ?? "") && ["model", "contract", "right", "expiry"].every(isEmpty)) {
    return { code: "total-row", message: `Row ${line} was taken for a sum of the others.` };
  }
  const filled = cells.filter(isFilled).length;
  const isComment = cells[0]?.startsWith("# ") && cells.length < header.cells.length / 2;
  if (!isComment && !(filled === 1 && REMARK.test(cells[first].slice(0, 200)))) return undefined;
  return { code: "remark-row", message: `Row ${line} was taken for a remark.` };
}

/** Two stray quotes in one column join their rows, and those between. In prose, a space follows a comma. */
function holdsRows(cell: string, separator: string, width: number): boolean {
  if (!cell.includes("\n") || isJsonCell(cell)) return false;
  return cell.replaceAll(`${separator} `, "").split(separator, width).length === width;
}

/** In text, a separator too many or too few moves cells into other columns. `above` gives the rows before this one. */
export function checkTextRow(row: Row, layout: Layout, above: () => readonly Row[], warnings: Warning[]): void {
  const { cells, hasOpenQuote, unterminated } = row;
  const { header, width, columns, separator = "," } = layout;
  const counts = `${cells.length} cells, and the header has ${header.cells.length}`;
  if (hasOpenQuote) refuse("A quote opens a cell and never closes it. Inside quotes, write a quote twice.");
  if (cells.length > width || cells[header.cells.length]) {
    refuse(`It has ${counts}. Put quotes around a cell that holds the separator, such as a list or 1,000.`);
  }
  if (cells.some((cell) => holdsRows(cell, separator, header.cells.length))) {
    refuse("A quoted cell runs on over what looks like other rows, which were not priced. Look for a stray quote.");
  }
  const others = unterminated ? above().slice(-ROWS_TO_COMPARE) : [];
  if (cells.length <= (columns.at(-1)?.index ?? 0)) {
    if (unterminated && others.every((other) => other.cells.length > cells.length)) {
      refuse(`It has ${counts}, and the file ends there, so it may be cut off.`);
    }
    warnings.push({ code: "short-row", message: `The row has ${counts}. The rest were taken as empty.` });
  } else if (unterminated && mayBeCutOff(row, others)) {
    const message = "The last row has no line break and a short last cell, so the file may be cut off.";
    warnings.push({ code: "may-be-truncated", message });
  }
}

export function warnOfStrayCells({ cells }: Row, { header, columns }: Layout, warnings: Warning[]): void {
  if (columns.length >= cells.length) return;
  const isStray = (cell: string, index: number): boolean =>
    cell !== "" && !header.cells[index] && !columns.some((column) => column.index === index);
  const stray = cells.findIndex(isStray);
  if (stray >= 0)
    warnings.push({ code: "ignored-column", message: `Column ${stray + 1} has no name, and was ignored.` });
}
