import { isNumeric } from "../tables/numbers.js";
import { fileFault, isFilled, type Row, type Table } from "../tables/row.js";
import { refuseTruncated } from "../tables/truncation.js";
import { countDropped } from "./chain.js";
import { marketFieldOf, sensesOf } from "./column-names.js";
import { type Content, type Entry, extent, type MarketField, type TableReading } from "./entry.js";
import { MOST_COLUMNS, MOST_TITLE_ROWS } from "./header.js";
import { isLabel, readAxes } from "./matrix-axes.js";
import { isAtTheMoney, resolveMoneyness, spotByStrikes } from "./moneyness.js";
import { SUMMARY, statedMarket } from "./notes.js";
import { tenorOf } from "./tenors.js";
import { volReader } from "./vols.js";

/** Where a matrix lies in its table. */
export interface Frame {
  header: Row;
  /** The header's cells, in line with the rows'. */
  names: string[];
  labelColumn: number;
  valueColumns: number[];
  body: Row[];
}

/** No smile's highest vol is this many times its lowest, but prices are. */
const WIDEST_SMILE = 8;
const MOST_ROWS_BETWEEN = 5;

function namesAxis(name: string): boolean {
  return sensesOf(name).some(({ meaning }) => meaning === "strike" || meaning === "moneyness" || meaning === "tenor");
}

function frameAt(rows: readonly Row[], index: number, reading: TableReading): Frame | undefined {
  const header = rows[index];
  const isAxis = (cell = ""): boolean => isLabel(cell, reading);
  if (header.cells.length > MOST_COLUMNS || marketFieldOf(header.cells[0])) return undefined;
  // The corner may hold the date or the spot.
  const [corner, ...rest] = header.cells;
  const isWorded = (cell: string): boolean => tenorOf(cell) !== undefined || cell.endsWith("%") || isAtTheMoney(cell);
  const written = isAxis(corner) && !isWorded(corner) && rest.every(isWorded) ? ["", ...rest] : header.cells;
  // Rows of units, forwards or rates may come between.
  const first = rows
    .slice(index + 1, index + 1 + MOST_ROWS_BETWEEN)
    .find(
      ({ cells }) => !marketFieldOf(cells[0]) && cells.some((cell, column) => isAxis(cell) && !isAxis(written[column])),
    );
  if (!first) return undefined;
  // Some programs write no cell above the labels of the rows.
  const names = written.length === first.cells.length - 1 && isAxis(written[0]) ? ["", ...written] : written;
  const columns = names.map((_, column) => column);
  const valueColumns = columns.filter((column) => isAxis(names[column]));
  const others = columns.filter((column) => !isAxis(names[column]) && isAxis(first.cells[column]));
  const labelColumn =
    others.find((column) => namesAxis(names[column])) ?? others.find((column) => !marketFieldOf(names[column]));
  const isWideEnough = valueColumns.length > 1 || valueColumns.some((column) => tenorOf(names[column]));
  if (labelColumn === undefined || !isWideEnough || others.length > valueColumns.length) return undefined;
  const between = names.slice(valueColumns[0], valueColumns.at(-1));
  if (
    between.some((name) => marketFieldOf(name)) ||
    !valueColumns.some((column) => isNumeric(first.cells[column] ?? ""))
  )
    return undefined;
  const body = rows.slice(index + 1).filter(({ cells }) => isAxis(cells[labelColumn]));
  return { header, names, labelColumn, valueColumns, body };
}

/** The first row of strikes or tenors that has rows of numbers under it, each with a label of the other kind. */
export function findMatrix({ rows }: Table, reading: TableReading): Frame | undefined {
  for (let index = 0; index < Math.min(rows.length, MOST_TITLE_ROWS); index++) {
    const frame = frameAt(rows, index, reading);
    if (frame) return frame;
  }
  return undefined;
}

/** Which of these names are a forward's, a rate's or the like, and where. */
function marketsIn(names: readonly string[]): [MarketField, number][] {
  return names.flatMap((name, index) => {
    const field = marketFieldOf(name);
    return field ? [[field, index]] : [];
  });
}

function lacksOnlyLabel({ cells }: Row, { labelColumn, valueColumns }: Frame): boolean {
  const label = cells[labelColumn] ?? "";
  return (
    !marketFieldOf(label) && !SUMMARY.test(label) && valueColumns.every((column) => isNumeric(cells[column] ?? ""))
  );
}

function refusePrices(smiles: readonly string[][], words: string, { number }: TableReading): void {
  const likePrices = smiles.filter((cells) => {
    const values = cells.map(number).filter((value) => value > 0);
    const [least, greatest] = extent(values);
    const steps = new Set(values.slice(1).map((value, index) => Math.sign(value - values[index]) || undefined));
    return greatest > WIDEST_SMILE * least && !(steps.has(1) && steps.has(-1));
  });
  if (!/vol|\biv/i.test(words) && (likePrices.length > 0 || /(call|put|option) prices|premium/i.test(words))) {
    throw fileFault("its matrix holds prices, not vols. List prices one a row, with strike, expiry and type.");
  }
}

/** Reads a matrix of implied vols, with strikes down and tenors across or the other way round. */
export function readMatrix(table: Table, frame: Frame, reading: TableReading): Content {
  const { header, names, labelColumn, valueColumns, body } = frame;
  refuseTruncated(table, names, body, reading.warnings);
  const inBody = new Set([header, ...body]);
  const notes = table.rows.filter((row) => !inBody.has(row)).map(({ cells }) => cells);
  if (names.length === header.cells.length) notes.push([header.cells[0]]);
  const titles = table.rows.filter(({ line }) => line < header.line).flatMap(({ cells }) => cells.filter(isFilled));
  const { strikesDown, strikes, times, moneynessLabel } = readAxes(
    {
      down: body.map(({ cells }) => cells[labelColumn]),
      across: valueColumns.map((column) => names[column]),
      corner: names[labelColumn],
      titles: titles.join(" "),
      spot: reading.options.spot ?? statedMarket(notes, reading.number).spot,
    },
    reading,
  );
  const grid = body.map(({ cells }) => valueColumns.map((column) => cells[column] ?? ""));
  const smiles = strikesDown ? valueColumns.map((_, across) => grid.map((cells) => cells[across])) : grid;
  refusePrices(smiles, [...titles, names[labelColumn]].join(" "), reading);
  const vol = volReader(grid.flat(), reading, true);
  const marketColumns = marketsIn(names);
  const fullNotes = notes.filter((cells) => valueColumns.every((column) => isNumeric(cells[column] ?? "")));
  const marketRows = marketsIn(fullNotes.slice(0, MOST_ROWS_BETWEEN).map((cells) => cells[labelColumn] ?? ""));
  const between = table.rows.find(({ line }) => line > header.line && line < body[0].line);
  const amounts = valueColumns.map((column) => reading.number(between?.cells[column] ?? ""));
  const spot =
    moneynessLabel === undefined || /forward/i.test(moneynessLabel) || strikesDown
      ? undefined
      : spotByStrikes(amounts, strikes);

  const unlabelled = table.rows.filter(
    (row) => row.line > body[0].line && !inBody.has(row) && lacksOnlyLabel(row, frame),
  );
  countDropped(
    reading.dropped,
    strikesDown ? "unreadable strike" : "unreadable expiry",
    unlabelled.length * valueColumns.length,
  );
  const entries: Entry[] = [];
  body.forEach(({ cells }, down) => {
    const shifted = cells.slice(names.length).some(isFilled);
    grid[down].forEach((cell, across) => {
      const [strike, time] = strikesDown ? [strikes[down], times[across]] : [strikes[across], times[down]];
      const market: Entry["market"] = { spot };
      for (const [field, row] of marketRows) market[field] = reading.number(fullNotes[row][valueColumns[across]] ?? "");
      for (const [field, column] of marketColumns) market[field] = reading.number(cells[column] ?? "");
      const impliedVol = vol(cell);
      if (shifted) countDropped(reading.dropped, "wrong number of cells");
      else if (!impliedVol) countDropped(reading.dropped, "no vol");
      else if (!time.expiry && !time.tenor) countDropped(reading.dropped, "unreadable expiry");
      else if (!(strike > 0) && moneynessLabel === undefined) countDropped(reading.dropped, "unreadable strike");
      else entries.push({ ...time, strike, impliedVol, market });
    });
  });
  return {
    entries: moneynessLabel === undefined ? entries : resolveMoneyness(entries, moneynessLabel, reading),
    notes,
  };
}
