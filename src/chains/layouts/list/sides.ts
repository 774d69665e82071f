import { groupBy } from "../../../math/statistics.js";
import { fileFault, type Row, sampleOf } from "../../../tables/row.js";
import { defined } from "../../../tables/values.js";
import { isSided, type Meaning, PRICES, QUOTED } from "../../cells/column-names.js";
import { symbolReader } from "../../cells/symbols.js";
import { flaggedRightOf, rightOf } from "../../cells/words.js";
import type { Right, TableReading } from "../../entry.js";
import { type Column, columnsOf, SAMPLE_ROWS, stemOf } from "../columns.js";
import { rightByTrend } from "./trend.js";

/** Where to read one option of each row. */
export interface Side {
  right?: Right;
  at: Partial<Record<Meaning, number>>;
}

const RIGHTS = ["call", "put"] as const;
const FEWEST_TO_DIFFER = 20;

function sideOf(columns: readonly Column[], right?: Right): Side {
  const at: Side["at"] = {};
  for (const { meaning, index } of columns) at[meaning] ??= index;
  return { right, at };
}

/** The rights that a column of rights or of symbols holds, among rows from all over the table. */
function rightsIn({ meaning, index }: Column, rows: readonly Row[]): Right[] {
  if (meaning !== "right" && meaning !== "symbol") return [];
  const symbol = symbolReader();
  const sample = sampleOf(rows, SAMPLE_ROWS);
  const rightAt = (cell = ""): Right | undefined => rightOf(cell) ?? symbol(cell)?.right ?? flaggedRightOf(cell);
  return [...new Set(defined(sample.map(({ cells }) => rightAt(cells[index]))))];
}

/** Columns that come twice under one name, as "Bid" and "Bid" or "Bid.1", and any two columns of symbols. */
function twinsOf(columns: readonly Column[]): Column[][] {
  const keyOf = ({ meaning, name }: Column): string => (meaning === "symbol" ? meaning : `${meaning} ${stemOf(name)}`);
  return [...groupBy(columns, keyOf).values()]
    .filter((group) => group.length > 1)
    .map((group) => group.sort((a, b) => a.index - b.index))
    .map((group) => [group[0], group[group.length - 1]]);
}

/** Which right the first of two columns holds: by their cells, or by how their prices move with the strike. */
function firstRight(
  twin: readonly Column[],
  strikes: readonly number[],
  rows: readonly Row[],
  { number }: TableReading,
): Right | undefined {
  const agreed = ([first, second]: (Right | undefined)[]): Right | undefined =>
    first === second ? undefined : (first ?? (second === "call" ? "put" : "call"));
  if (!PRICES.includes(twin[0].meaning)) return agreed(twin.map((column) => rightsIn(column, rows)[0]));
  const prices = twin.map(({ index }) => rows.map(({ cells }) => number(cells[index] ?? "")));
  const trendOf = (values: readonly number[]): Right | undefined =>
    rightByTrend(values.map((price, row) => ({ strike: strikes[row], price })));
  // The call is the dearer below the money, which shows even in wide or stale quotes.
  const dearer = prices[0].map((price, row) =>
    price > 0 && prices[1][row] > 0 ? 2 + Math.sign(price - prices[1][row]) : 0,
  );
  return trendOf(dearer) ?? agreed(prices.map(trendOf));
}

/** Shares repeated columns out. A pair that does not show its own order follows the others, or else the titles. */
function twinSides(
  twins: readonly Column[][],
  common: readonly Column[],
  rows: readonly Row[],
  titles: string,
  reading: TableReading,
): Side[] {
  const { at } = sideOf(common);
  const symbol = symbolReader();
  const strikes = rows.map(
    ({ cells }) =>
      reading.number(cells[at.strike ?? -1] ?? "") || (symbol(cells[at.symbol ?? -1] ?? "")?.strike ?? NaN),
  );
  const firsts = twins.map((twin) => firstRight(twin, strikes, rows, reading));
  const [usual = rightOf(/call|put/i.exec(titles)?.[0] ?? "")] = defined(firsts);
  if (!usual) {
    throw fileFault('its columns repeat, and nothing says which are calls. Name them as in "Call Bid" and "Put Bid".');
  }
  // A few quotes, or last trades, may point the wrong way by chance.
  const scrambled =
    rows.length >= FEWEST_TO_DIFFER &&
    twins.some(([{ meaning }], index) => meaning !== "last" && (firsts[index] ?? usual) !== usual);
  // Among columns in no order, vols and the like could be either side's.
  const orders = twins.map(([{ meaning }], index) =>
    scrambled ? (firsts[index] ?? (isSided(meaning) ? undefined : usual)) : usual,
  );
  const single = common.filter(({ index }) => !twins.flat().some((twin) => twin.index === index));
  return RIGHTS.map((right) => {
    const own = twins.flatMap((twin, index) => (orders[index] ? [twin[orders[index] === right ? 0 : 1]] : []));
    return sideOf([...own, ...single], right);
  });
}

function markedSides(columns: readonly Column[], rights: readonly Right[], rows: readonly Row[]): Side[] {
  const symbols = columns.filter(({ meaning }) => meaning === "symbol");
  // Beside both rights' prices, an unmarked price is the underlying's, but one vol may serve both.
  const common = columns.filter(
    ({ meaning, side }) => !isSided(meaning) || (!side && (meaning === "vol" || rights.length === 1)),
  );
  return rights.map((right) => {
    const own = columns.filter(({ side }) => side === right);
    const ownSymbols = symbols.filter((column) => rightsIn(column, rows)[0] === right);
    return sideOf([...own, ...ownSymbols, ...symbols, ...common], right);
  });
}

/** One side for a row an option, and two for calls and puts side by side. `titles` is the text above the header. */
export function findSides(
  names: readonly string[],
  rows: readonly Row[],
  titles: string,
  reading: TableReading,
): Side[] {
  const columns = columnsOf(names, rows, reading);
  const unmarked = columns.filter(({ side }) => !side);
  const isQuoted = ({ meaning }: Column): boolean => QUOTED.includes(meaning);
  const rights = unmarked.map((column) => rightsIn(column, rows).length);
  if (rights.includes(2) && unmarked.some(isQuoted)) return [sideOf(unmarked)];

  const twins = twinsOf(unmarked);
  if (!twins.some(([column]) => isQuoted(column))) {
    const marked = RIGHTS.filter((right) => columns.some((column) => column.side === right && isQuoted(column)));
    const byRow = marked.length === 0 || (marked.length === 1 && rights.includes(1) && unmarked.some(isQuoted));
    return byRow ? [sideOf(unmarked)] : markedSides(columns, marked, rows);
  }
  const common = unmarked.filter(({ meaning }) => !isSided(meaning) || meaning === "symbol" || meaning === "vol");
  return twinSides(twins, common, rows, `${names.join(" ")} ${titles}`, reading);
}
