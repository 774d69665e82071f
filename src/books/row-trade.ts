// Makes a trade of a table's row.

import { exerciseOf } from "../chains/cells/words.js";
import type { DateReader } from "../tables/dates.js";
import { EITHER_MARK, type NumberReader } from "../tables/numbers.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { AmbiguousDate, timedTrade } from "./book-dates.js";
import { CellFault, isJsonCell, saysNothing, saysNoValue, valueIn } from "./cells.js";
import type { Field, Vocabulary } from "./fields.js";
import { isOutputName } from "./labels.js";
import type { Column, Layout } from "./layout.js";
import { type BookReading, filledIn } from "./options.js";

type Fields = Record<string, unknown>;

export interface RowReading extends BookReading {
  layout: Layout;
  vocabulary: Vocabulary;
  number: NumberReader;
  dates: DateReader;
}

/** Desks use these words for things of their own too, so a row that has no such field is still priced. */
const COMMON_WORDS = /^(spread|alpha|beta|variance|power|weights|payoff|correlation|recovery|.)$/;
/** A larger maturity is a date, such as 20270319 or a spreadsheet's number for it. */
const MOST_YEARS = 10_000;
/** In years: what a weekend, or a count of 365.25 days, moves a maturity by. */
const SAME_MATURITY = 3 / 365;

/** Thrown by a table's number reader, which does not know the column. */
export class DoubtfulNumber extends Error {}

function doubtfulValueIn(cell: string, column: Column, name: string, number: NumberReader): unknown {
  try {
    return valueIn(cell, column, name, number);
  } catch (error) {
    if (!(error instanceof StrikewaveError || error instanceof DoubtfulNumber)) throw error;
    // Only totals need the quantity, and they say so if it is no number.
    if (name === "quantity") return cell;
    throw error instanceof DoubtfulNumber ? new CellFault(column, `${describe(cell)} ${EITHER_MARK}`) : error;
  }
}

/** For a cell that its row's type has no field for. An output's name may be last night's Greek. */
function passOver(cell: string, column: Column, type: unknown, keys: readonly string[], warnings: Warning[]): void {
  const { name, part } = column.field as Field;
  if (isOutputName(name) || saysNothing(cell)) return;
  const fault = `The ${part} ${type} has no ${name}`;
  if (COMMON_WORDS.test(name))
    warnings.push({ code: "ignored-column", message: `${fault}, so that cell was not used.` });
  else
    throw new CellFault(
      column,
      `${fault}, so the cell must be empty; got ${describe(cell)}. It has ${keys.join(", ")}.`,
    );
}

/** A table may have a maturity beside an expiry, if the two agree. */
function timed(trade: Fields, contract: Fields, { today, dates }: RowReading): unknown {
  const { maturity, expiry } = contract;
  if (maturity === undefined || expiry === undefined) return timedTrade(trade, today, dates);
  delete contract[today ? "maturity" : "expiry"];
  const result = timedTrade(trade, today, dates) as { contract: Fields };
  const counted = result.contract.maturity as number;
  if (!today || Math.abs(counted - Number(maturity)) <= SAME_MATURITY) return result;
  const found = `${Number(counted.toFixed(4))} years from --date, or be empty; got ${describe(maturity)}`;
  throw new StrikewaveError("invalid", `contract.maturity must agree with the expiry, ${found}.`);
}

function typesIn(cells: readonly string[], { layout, vocabulary }: RowReading): Record<string, string | undefined> {
  const [model, contract, underlying] = ["model", "contract", "underlying"].map((name) => {
    return cells[layout.byField.get(name)?.index ?? -1] || undefined;
  });
  const contractType = contract && (vocabulary.contract.named(contract) ?? exerciseOf(contract) ?? contract);
  return {
    underlying,
    model: model && (vocabulary.model.named(model) ?? model),
    contract: layout.byField.has("contract") ? contractType : "european",
  };
}

/** `values` has each column's text, and gets what was read from it instead. */
export function tradeIn(
  cells: readonly string[],
  reading: RowReading,
  values: unknown[],
  warnings: Warning[],
): unknown {
  const { layout, vocabulary, models, number } = reading;
  const own = typesIn(cells, reading);
  const types = { model: own.model ?? models.of(own.underlying)?.type, contract: own.contract };
  const [model, market]: Fields[] = [own.model === undefined ? {} : { type: own.model }, {}];
  const contract: Fields = { type: own.contract };
  const trade: Fields = {};
  const parts = { trade, model, market, contract };
  for (const [at, column] of layout.columns.entries()) {
    const [cell, field] = [cells[column.index], column.field];
    if (!cell) continue;
    if (column.warning) warnings.push(column.warning);
    if (!field) continue;
    const { name, part } = field;
    if (part === "trade" && name !== "quantity") {
      if (name === "id") trade.id = cell;
      else values[at] = own[name];
      continue;
    }
    const keys = part === "model" || part === "contract" ? vocabulary[part].keysOf(types[part]) : undefined;
    if (keys && !keys.includes(name)) passOver(cell, column, types[part as keyof typeof types], keys, warnings);
    else if (saysNoValue(cell) && name !== "quantity") {
      warnings.push({ code: "no-value", message: `The ${name} ${describe(cell)} was taken for an empty cell.` });
    } else {
      if (column.doubt) warnings.push(column.doubt);
      const value = doubtfulValueIn(cell, column, name, number);
      const isDate =
        name === "maturity" && (typeof value === "number" ? value >= MOST_YEARS : reading.dates.read(cell));
      if (isDate && layout.byField.has("expiry")) contract.maturity = cell;
      else parts[part][isDate ? "expiry" : name] = isDate ? cell : value;
      if (!isDate && !isJsonCell(cell)) values[at] = value;
    }
  }
  const filled = filledIn(Object.assign(trade, { model, market, contract }), own.underlying, reading, warnings);
  return timed(filled as Fields, contract, reading);
}

/** The column of a fault whose message does not begin with its field's path. */
export function columnOf(fault: unknown, cells: readonly string[], { columns }: Layout): Column | undefined {
  if (fault instanceof CellFault) return fault.column;
  if (!(fault instanceof AmbiguousDate)) return undefined;
  return columns.find(({ field, index }) => field && field.part !== "trade" && cells[index]?.includes(fault.written));
}
