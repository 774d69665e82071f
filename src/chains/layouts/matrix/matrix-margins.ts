import { type Meaning, marketFieldOf } from "../../cells/column-names.js";
import { readClearTenors } from "../../cells/tenors.js";
import { rightOf } from "../../cells/words.js";
import type { Entry, TableReading } from "../../entry.js";
import { columnsOf } from "../columns.js";
import { meaningsOf } from "../header.js";

/** What the cells beside a row of vols, or above or below a column of them, say of it. */
type Margin = Pick<Entry, "market" | "expiry" | "tenor" | "date" | "underlying" | "right">;

const TERMS: readonly Meaning[] = ["expiry", "tenor", "date", "underlying", "right"];

export function explainsVols(name: string): boolean {
  return marketFieldOf(name) !== undefined || meaningsOf([name]).some((meaning) => TERMS.includes(meaning));
}

/** Reads each of these lines of cells, which lie under these names. Only what a line gives is set. */
export function readMargin(names: readonly string[], lines: readonly string[][], reading: TableReading): Margin[] {
  const rows = lines.map((cells, line) => ({ line, cells }));
  const columns = columnsOf(names, rows, reading);
  const [expiryAt, tenorAt, dateAt, underlyingAt, rightAt] = TERMS.map(
    (wanted) => columns.find(({ meaning }) => meaning === wanted)?.index ?? -1,
  );
  const tenorCells = lines.map((cells) => cells[tenorAt] ?? "");
  const tenors = readClearTenors(tenorCells, names[tenorAt] ?? "", reading);
  const fields = names.map(marketFieldOf);
  return lines.map((cells, line) => {
    const market: Entry["market"] = {};
    fields.forEach((field, index) => {
      if (field) market[field] = reading.number(cells[index] ?? "");
    });
    const [expiry, date] = [expiryAt, dateAt].map((index) => reading.dates.read(cells[index] ?? ""));
    const [tenor, underlying, right] = [
      tenors.get(tenorCells[line]),
      cells[underlyingAt],
      rightOf(cells[rightAt] ?? ""),
    ];
    return {
      market,
      ...(expiry && { expiry }),
      ...(tenor && { tenor }),
      ...(date && { date }),
      ...(underlying && { underlying }),
      ...(right && { right }),
    };
  });
}
