import { isNumeric } from "../../../tables/numbers.js";
import { isFilled, type Row, type Table } from "../../../tables/row.js";
import { refuseTruncated } from "../../../tables/truncation.js";
import { type Meaning, marketFieldOf } from "../../cells/column-names.js";
import { tenorOf } from "../../cells/tenors.js";
import { volReader } from "../../cells/vols.js";
import { monthlyExpiryOf } from "../../cells/words.js";
import { countDropped } from "../../chain.js";
import type { Content, Entry, TableReading } from "../../entry.js";
import { isAtTheMoney, resolveMoneyness, spotByStrikes } from "../../moneyness.js";
import { MOST_COLUMNS, MOST_TITLE_ROWS, meaningsOf } from "../header.js";
import { SUMMARY, statedMarket } from "../notes.js";
import { isLabel, readAxes } from "./matrix-axes.js";
import { explainsVols, readMargin } from "./matrix-margins.js";
import { refusePrices, transposed } from "./matrix-prices.js";

/** Where a matrix lies in its table. */
interface Frame {
  header: Row;
  /** The header's cells, in line with the rows'. */
  names: string[];
  labelColumn: number;
  valueColumns: number[];
  body: Row[];
}

const MOST_ROWS_BETWEEN = 5;
const FEWEST_BARE_LABELS = 3;

const AXES: readonly Meaning[] = ["strike", "moneyness", "tenor", "expiry"];

/** Of the columns beside the vols, the one that labels the rows. A date says more than a tenor or a month does. */
function labelColumnOf(
  columns: readonly number[],
  names: readonly string[],
  { cells }: Row,
  { dates }: TableReading,
): number | undefined {
  const named = columns.filter((column) => meaningsOf([names[column]]).some((meaning) => AXES.includes(meaning)));
  const isDate = (cell: string): boolean =>
    !isNumeric(cell) && !monthlyExpiryOf(cell) && dates.read(cell) !== undefined;
  const unnamed = columns.filter((column) => !marketFieldOf(names[column]));
  // Rows may be numbered from 0.
  const unnumbered = unnamed.find((column) => cells[column] !== "0");
  return named.find((column) => isDate(cells[column])) ?? named[0] ?? unnumbered ?? unnamed[0];
}

/** A program that writes only numbers puts 0 before the rising labels. 0, 1, 2 only number the columns. */
function isZeroCorner(cells: readonly string[], { number }: TableReading): boolean {
  if (cells.length <= FEWEST_BARE_LABELS || !cells.every(isNumeric)) return false;
  const values = cells.map(number);
  const rising = values.slice(1).every((value, index) => value > values[index]);
  return values[0] === 0 && rising && values.some((value, index) => value !== index);
}

function frameAt(rows: readonly Row[], index: number, reading: TableReading): Frame | undefined {
  const header = rows[index];
  const isAxis = (cell = ""): boolean => isLabel(cell, reading);
  if (header.cells.length > MOST_COLUMNS || marketFieldOf(header.cells[0])) return undefined;
  // The corner may hold the date or the spot.
  const [corner, ...rest] = header.cells;
  const isWorded = (cell: string): boolean => tenorOf(cell) !== undefined || cell.endsWith("%") || isAtTheMoney(cell);
  const isFiller = index === 0 && isZeroCorner(header.cells, reading);
  const hasCorner = isFiller || (isAxis(corner) && !isWorded(corner) && rest.every(isWorded));
  const written = hasCorner ? ["", ...rest] : header.cells;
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
  const labelColumn = labelColumnOf(others, names, first, reading);
  const unexplained = others.filter((column) => column === labelColumn || !explainsVols(names[column]));
  const isWideEnough = valueColumns.length > 1 || valueColumns.some((column) => tenorOf(names[column]));
  if (labelColumn === undefined || !isWideEnough || unexplained.length > valueColumns.length) return undefined;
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

function lacksOnlyLabel({ cells }: Row, { labelColumn, valueColumns }: Frame): boolean {
  const label = cells[labelColumn] ?? "";
  return (
    !marketFieldOf(label) && !SUMMARY.test(label) && valueColumns.every((column) => isNumeric(cells[column] ?? ""))
  );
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
  refusePrices(strikesDown ? transposed(grid) : grid, [...titles, names[labelColumn]].join(" "), reading);
  const vol = volReader(grid.flat(), reading, true);
  const ofRows = readMargin(
    names.with(labelColumn, ""),
    body.map(({ cells }) => cells),
    reading,
  );
  const fullNotes = notes
    .filter((cells) => valueColumns.every((column) => cells[column]) && explainsVols(cells[labelColumn] ?? ""))
    .slice(0, MOST_ROWS_BETWEEN);
  const ofColumns = readMargin(
    fullNotes.map((cells) => cells[labelColumn]),
    valueColumns.map((column) => fullNotes.map((cells) => cells[column])),
    reading,
  );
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
      const [ofRow, ofColumn] = [ofRows[down], ofColumns[across]];
      const market = { spot, ...ofColumn.market, ...ofRow.market };
      const impliedVol = vol(cell);
      if (shifted) countDropped(reading.dropped, "wrong number of cells");
      else if (!impliedVol) countDropped(reading.dropped, "no vol");
      else if (!time.expiry && !time.tenor) countDropped(reading.dropped, "unreadable expiry");
      else if (!(strike > 0) && moneynessLabel === undefined) countDropped(reading.dropped, "unreadable strike");
      else entries.push({ ...ofColumn, ...ofRow, ...time, strike, impliedVol, market });
    });
  });
  return {
    entries: moneynessLabel === undefined ? entries : resolveMoneyness(entries, moneynessLabel, reading),
    notes,
  };
}
