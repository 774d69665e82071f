import { isNumeric, type NumberReader } from "../../tables/numbers.js";
import { isFilled } from "../../tables/row.js";
import { type Meaning, sensesOf } from "../cells/column-names.js";
import type { Entry } from "../entry.js";

const [MOST_NOTES, MOST_CELLS, LONGEST_CELL] = [200, 50, 300];
/** Begins a row that sums up the others. */
export const SUMMARY = /^(grand |sub)?(totals?|sum|average|mean|summe|gesamt)\b/i;
const FIELDS = new Map<Meaning, keyof Entry["market"]>([
  ["spot", "spot"],
  ["underlyingPrice", "spot"],
  ["last", "spot"],
  ["price", "spot"],
  ["rate", "rate"],
  ["dividendYield", "dividendYield"],
]);
const NUMBER = String.raw`\p{Sc}?-?\d(?:[\d.,']*\d)?(?: ?%)?(?![\w/:-])`;
/** "Last: 3900.86", "spot 100" or "Underlying Index: NIFTY 22,475.85". */
const LABELLED = new RegExp(
  String.raw`((?:\b[A-Za-z]\w{0,15} ){0,2}\b[A-Za-z]\w{0,15})(?: ?[:=] ?(?:[A-Z]+ )?| )(${NUMBER})`,
  "gu",
);

/** The first titles and the last footers. */
export function nearEnds(notes: readonly string[][]): string[][] {
  const kept = notes.length > MOST_NOTES ? [...notes.slice(0, MOST_NOTES / 2), ...notes.slice(-MOST_NOTES / 2)] : notes;
  return kept.map((cells) => cells.slice(0, MOST_CELLS).map((cell) => cell.slice(0, LONGEST_CELL)));
}

/** Pairs of a label and a number: within a cell, in the next cell, or in the row below. */
function* labelledNumbers(notes: readonly string[][]): Generator<[label: string, value: string]> {
  for (const [index, cells] of notes.entries()) {
    for (const [column, cell] of cells.entries()) {
      for (const [, label, value] of cell.matchAll(LABELLED)) {
        const words = label.split(" ");
        // An index's name may end in a number, so only a sign or a plain word marks its level.
        if (!/[:=]|spot|price|rate|yield/i.test(cell)) continue;
        for (const from of words.keys()) yield [words.slice(from).join(" "), value];
      }
      const beside = [cells[column + 1], cells.some(isNumeric) ? "" : notes[index + 1]?.[column]];
      const value = beside.find((other) => isNumeric(other ?? ""));
      if (value) yield [cell, value];
    }
  }
  // A ticker line: the name, the level and its signed change.
  for (const cells of notes) {
    const [name, level, change] = cells.filter(isFilled);
    if (change && !isNumeric(name) && isNumeric(level) && isNumeric(change) && /[A-Z]{2}|\(/.test(name))
      yield ["last", level];
  }
}

/** The spot, rate and yield that titles and footers state. */
export function statedMarket(notes: readonly string[][], number: NumberReader): Entry["market"] {
  const market: Entry["market"] = {};
  for (const [label, cell] of labelledNumbers(nearEnds(notes))) {
    const field = sensesOf(label)
      .map(({ meaning, side }) => (side ? undefined : FIELDS.get(meaning)))
      .find(Boolean);
    if (field && (field !== "spot" || (number(cell) > 0 && !cell.endsWith("%")))) market[field] ??= number(cell);
  }
  return market;
}
