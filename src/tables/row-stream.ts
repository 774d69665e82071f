// Splits a stream of lines into rows, so that a quote that never closes costs one row and not the rest.

import { type Dialect, rowsOf, withoutPadding } from "./delimited.js";
import { type Lines, LONGEST_LINE } from "./lines.js";
import type { Row } from "./row.js";

/** The lines that one row's quoted cells may take. */
const MOST_LINES = 1000;

type Ending = "closed" | "open" | "broken";

/** Whether a line ends inside a quoted cell. `isOpen` says that it begins in one. */
function endingOf(line: string, separator: string, isOpen: boolean): Ending {
  let [at, inside] = [0, isOpen];
  for (let quote = line.indexOf('"', at); quote >= 0; quote = line.indexOf('"', at)) {
    at = quote + 1;
    if (!inside) inside = quote === 0 || line[quote - 1] === separator;
    else if (line[at] === '"') at++;
    else {
      const isOnlyClosed = at < line.length && line[at] !== separator;
      // A cell may run over lines only if it is well formed. Within one, a stray quote is taken as text.
      if (isOnlyClosed && isOpen) return "broken";
      inside = false;
    }
  }
  return inside ? "open" : "closed";
}

/** The index of the last line of the row that begins at `first`; -1 if it has none, or `lines.length` if it may yet. */
function endOfRow(lines: readonly string[], first: number, separator: string): number {
  let characters = 0;
  for (let index = first; index < lines.length; index++) {
    const ending = endingOf(withoutPadding(lines[index], separator), separator, index > first);
    if (ending === "closed") return index;
    characters += lines[index].length;
    if (ending === "broken" || index - first >= MOST_LINES || characters > LONGEST_LINE) return -1;
  }
  return lines.length;
}

/** It keeps the lines of a row that has not ended yet. */
export class RowSplitter {
  private waiting: string[] = [];

  constructor(private readonly dialect: Dialect) {}

  split({ first, lines: added, isRest }: Lines): Row[] {
    const { separator, mend } = this.dialect;
    const lines = [...this.waiting, ...added.map((line) => mend(line))];
    const offset = first - this.waiting.length;
    const parts: Row[][] = [];
    let [from, index] = [0, 0];
    const addSound = (): number => parts.push(rowsOf(lines.slice(from, index).join("\n"), separator, offset + from));
    while (index < lines.length) {
      const end = endOfRow(lines, index, separator);
      if (end === lines.length && !isRest) break;
      if (end >= 0 && end < lines.length) {
        index = end + 1;
        continue;
      }
      addSound();
      const [guess] = rowsOf(lines[index].replaceAll('"', ""), separator);
      parts.push([{ line: offset + index, cells: guess?.cells ?? [], hasOpenQuote: true }]);
      from = ++index;
    }
    addSound();
    this.waiting = lines.slice(index);
    const rows = parts.flat();
    if (isRest && added[0].trim() !== "" && rows.length > 0) rows[rows.length - 1].unterminated = true;
    return rows;
  }
}
