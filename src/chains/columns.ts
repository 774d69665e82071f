import { groupBy } from "../math/statistics.js";
import { isNumeric } from "../tables/numbers.js";
import { fileFault, isFilled, type Row } from "../tables/row.js";
import { isSided, type Meaning, type Sense, sensesOf, squashed } from "./column-names.js";
import type { Right, TableReading } from "./entry.js";
import { QUOTED } from "./header.js";
import { symbolReader } from "./symbols.js";
import { isTenor } from "./tenors.js";
import { rightByTrend } from "./trend.js";
import { exerciseOf, flaggedRightOf, monthlyExpiryOf, rightOf } from "./words.js";

/** Where to read one option of each row. */
export interface Side {
  right?: Right;
  at: Partial<Record<Meaning, number>>;
}

interface Column extends Sense {
  index: number;
  name: string;
}

const SAMPLE_ROWS = 300;

function holds({ meaning, name }: Column, cells: readonly string[], { dates }: TableReading): boolean {
  const most = (test: (cell: string) => unknown): boolean => 2 * cells.filter(test).length > cells.length;
  switch (meaning) {
    case "right":
      return cells.some(rightOf) || (/^(iscall|cp|callput)/.test(squashed(name)) && most(flaggedRightOf));
    case "exercise":
      return most(exerciseOf);
    case "expiry":
      return most((cell) => monthlyExpiryOf(cell) ?? dates.read(cell));
    case "date":
    case "stamp":
    case "traded":
      // Here a small number is a price or a time of day.
      return cells.some((cell) => !(meaning === "traded" && Number(cell) < 1e7) && dates.read(cell));
    case "tenor":
      return most(isTenor);
    case "underlying":
    case "root":
    case "model":
      return most((cell) => !isNumeric(cell) && !rightOf(cell));
    case "strike":
      return cells.some((cell) => /\d/.test(cell));
    default:
      return cells.some((cell) => isNumeric(cell) && /[1-9]/.test(cell));
  }
}

/** Every meaning that both a column's name and its cells bear out. Symbols are known by their cells alone. */
function columnsOf(names: readonly string[], rows: readonly Row[], reading: TableReading): Column[] {
  const step = Math.ceil(rows.length / SAMPLE_ROWS);
  const sample = rows.filter((_, index) => index % step === 0);
  const symbol = symbolReader();
  const columns = names.flatMap((name, index): Column[] => {
    const filled = (from: readonly Row[]): string[] => from.map(({ cells }) => cells[index] ?? "").filter(isFilled);
    const cells = filled(sample);
    const symbols = cells.filter((cell) => !isNumeric(cell) && symbol(cell));
    if (4 * symbols.length > cells.length) return [{ meaning: "symbol", rank: 0, index, name }];
    // "Vol" is also short for volume.
    const counts = /^(calls?|puts?|[cp])?vols?(calls?|puts?|\d)?$/.test(squashed(name)) && cells.every(isCount);
    return sensesOf(name)
      .map((sense) => ({ ...sense, index, name, rank: counts ? Infinity : sense.rank }))
      .filter((column) => holds(column, cells.length > 0 ? cells : filled(rows), reading));
  });
  const priced = columns.some(({ meaning }) => meaning !== "vol" && QUOTED.includes(meaning));
  return columns.filter(({ rank }) => rank < Infinity || !priced).sort((a, b) => a.rank - b.rank || a.index - b.index);
}

function isCount(cell: string): boolean {
  return !/\d/.test(cell) || /^([\d\s]+|[1-9]\d{0,2}([,.']\d{3})+|\d+\.0+|[\d.]+[km])$/i.test(cell);
}

function sideOf(columns: readonly Column[], right?: Right): Side {
  const at: Side["at"] = {};
  for (const { meaning, index } of columns) at[meaning] ??= index;
  return { right, at };
}

/** Which right the left half holds: by its symbols, by how its prices move with the strike, or by the titles. */
function leftRight({ at }: Side, rows: readonly Row[], titles: string, reading: TableReading): Right {
  const symbol = symbolReader();
  const cell = ({ cells }: Row, index?: number): string => cells[index ?? -1] ?? "";
  const named = rows.slice(0, SAMPLE_ROWS).map((row) => symbol(cell(row, at.symbol))?.right);
  const points = rows.map((row) => ({
    strike: reading.number(cell(row, at.strike)),
    price: reading.number(cell(row, at.ask ?? at.price ?? at.bid ?? at.last)),
  }));
  const right = named.find(Boolean) ?? rightByTrend(points) ?? rightOf(/call|put/i.exec(titles)?.[0] ?? "");
  if (right) return right;
  throw fileFault('its columns repeat, and nothing says which are calls. Name them as in "Call Bid" and "Put Bid".');
}

/** One side for a row an option, and two for calls and puts side by side. `titles` is the text above the rows. */
export function findSides(
  names: readonly string[],
  rows: readonly Row[],
  titles: string,
  reading: TableReading,
): Side[] {
  const columns = columnsOf(names, rows, reading);
  const shared = columns.filter(({ meaning }) => !isSided(meaning));
  const unmarked = columns.filter(({ meaning, side }) => isSided(meaning) && !side);
  const symbols = unmarked.filter(({ meaning }) => meaning === "symbol");
  const symbol = symbolReader();
  const rightsIn = ({ cells }: Row): (Right | undefined)[] =>
    symbols.map(({ index }) => symbol(cells[index] ?? "")?.right);
  const pairedSymbols = rows.slice(0, SAMPLE_ROWS).some((row) => new Set(rightsIn(row).filter(Boolean)).size === 2);
  const rowHasRight = shared.some(({ meaning }) => meaning === "right") || (symbols.length > 0 && !pairedSymbols);
  if (rowHasRight && unmarked.some(({ meaning }) => QUOTED.includes(meaning)))
    return [sideOf([...shared, ...unmarked])];

  const repeated = [...groupBy(unmarked, ({ meaning, rank }) => `${meaning} ${rank}`).values()];
  const marked = (["call", "put"] as const).filter((right) => columns.some(({ side }) => side === right));
  const hasPair = repeated.some((group) => group.length === 2 && group[0].meaning !== "symbol");
  if (marked.length > 0 && !hasPair) {
    return marked.map((right) => {
      const own = columns.filter(({ side }) => side === right);
      const ownSymbol = symbols.filter((_, nth) =>
        rows.slice(0, SAMPLE_ROWS).some((row) => rightsIn(row)[nth] === right),
      );
      // Beside both rights' prices, an unmarked price is the underlying's.
      const common = unmarked.filter(
        ({ meaning }) => meaning === "vol" || (marked.length === 1 && meaning !== "symbol"),
      );
      return sideOf([...shared, ...own, ...ownSymbol, ...common], right);
    });
  }
  if (!hasPair) return [sideOf([...shared, ...unmarked])];

  const halves = [0, 1].map((half) => {
    const own = repeated.flatMap((group) => (group.length > 1 ? group.slice(half ? -1 : 0).slice(0, 1) : []));
    const commonVol = repeated.flatMap((group) => (group.length === 1 && group[0].meaning === "vol" ? group : []));
    return sideOf([...shared, ...own, ...commonVol]);
  });
  halves[0].right = leftRight(halves[0], rows, `${names.join(" ")} ${titles}`, reading);
  halves[1].right = halves[0].right === "call" ? "put" : "call";
  return halves;
}
