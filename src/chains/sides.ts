import { groupBy } from "../math/statistics.js";
import { fileFault, type Row, sampleOf } from "../tables/row.js";
import { isSided, type Meaning, QUOTED, squashed } from "./column-names.js";
import { type Column, columnsOf, SAMPLE_ROWS } from "./columns.js";
import { defined, type Right, type TableReading } from "./entry.js";
import { symbolReader } from "./symbols.js";
import { rightByTrend } from "./trend.js";
import { flaggedRightOf, rightOf } from "./words.js";

/** Where to read one option of each row. */
export interface Side {
  right?: Right;
  at: Partial<Record<Meaning, number>>;
}

const RIGHTS = ["call", "put"] as const;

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
  const keyOf = ({ meaning, name }: Column): string =>
    meaning === "symbol" ? meaning : `${meaning} ${squashed(name.replace(/(\.{1,3}\d+|_[12xy]| ?\(?[12]\)?)$/, ""))}`;
  return [...groupBy(columns, keyOf).values()]
    .filter((group) => group.length > 1)
    .map((group) => [group[0], group[group.length - 1]]);
}

/** Which right the left half holds: by its own cells, by how its prices move with the strike, or by the titles. */
function leftRight(
  twins: readonly Column[][],
  { at }: Side,
  rows: readonly Row[],
  titles: string,
  { number }: TableReading,
): Right {
  const named = twins
    .map((twin) => twin.map((column) => rightsIn(column, rows)[0]))
    .find(([a, b]) => a && b && a !== b);
  const byTrend = (): Right | undefined => {
    const [strike, price] = [at.strike ?? -1, at.ask ?? at.price ?? at.bid ?? at.last ?? -1];
    return rightByTrend(
      rows.map(({ cells }) => ({ strike: number(cells[strike] ?? ""), price: number(cells[price] ?? "") })),
    );
  };
  const right = named?.[0] ?? byTrend() ?? rightOf(/call|put/i.exec(titles)?.[0] ?? "");
  if (right) return right;
  throw fileFault('its columns repeat, and nothing says which are calls. Name them as in "Call Bid" and "Put Bid".');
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
  const [left, other] = [0, 1].map((half) => sideOf([...twins.map((twin) => twin[half]), ...common]));
  left.right = leftRight(twins, left, rows, `${names.join(" ")} ${titles}`, reading);
  other.right = left.right === "call" ? "put" : "call";
  return [left, other];
}
