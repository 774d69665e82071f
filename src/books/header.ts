// Finds a book's header among a table's first rows, and tells a book from a chain.

import { QUOTED, sensesOf } from "../chains/cells/column-names.js";
import { findHeader, MOST_COLUMNS, MOST_TITLE_ROWS } from "../chains/layouts/header.js";
import type { Row } from "../tables/row.js";
import type { Vocabulary } from "./fields.js";
import { namingOf } from "./labels.js";

const ROWS_TO_LOOK_AT = 1000;

export interface BookHeader {
  row: Row;
  /** The name of the field that each cell names. */
  fields: (string | undefined)[];
}

/** The first of the rows that name the most fields, if those are enough for trades. */
export function findBookHeader(rows: readonly Row[], vocabulary: Vocabulary): BookHeader | undefined {
  let [best, most]: [BookHeader | undefined, number] = [undefined, 0];
  for (const row of rows.slice(0, MOST_TITLE_ROWS).filter(({ cells }) => cells.length <= MOST_COLUMNS)) {
    const fields = row.cells.map((cell) => namingOf(cell, vocabulary)?.field.name);
    const named = new Set(fields.filter(Boolean));
    const telling = ["model", "contract", "strike"].filter((name) => named.has(name)).length;
    const hasTime = named.has("maturity") || named.has("expiry");
    if (telling + Number(hasTime) >= 2 && named.size > most) [best, most] = [{ row, fields }, named.size];
  }
  return best;
}

/**
 * A chain has bids, asks or implied vols. Other prices, or a sigma, make one too, but not beside a column that only
 * trades have. No chain has barriers or dates.
 */
export function isChain(rows: readonly Row[], { row, fields }: BookHeader, vocabulary: Vocabulary): boolean {
  if (!findHeader(rows)) return false;
  const column = fields.indexOf("contract");
  const below = rows.slice(0, ROWS_TO_LOOK_AT).filter(({ line }) => line > row.line);
  const types = below.flatMap(({ cells }) => vocabulary.contract.named(cells[column] ?? "") ?? []);
  if (types.some((type) => type !== "european" && type !== "american")) return false;
  const meanings = row.cells.map((label) => sensesOf(label).map(({ meaning }) => meaning));
  const hasTrades = meanings.flat().includes("trade");
  const isMarket = (label: string, index: number): boolean =>
    meanings[index].some((meaning) => {
      if (meaning === "vol") return hasTrades ? /iv|impl/i.test(label) : fields[index] !== "sigma";
      return QUOTED.includes(meaning) && meaning !== "price" && meaning !== "last";
    });
  return row.cells.some(isMarket) || !(hasTrades || types.length > 0);
}
