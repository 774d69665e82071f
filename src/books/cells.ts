// Turns a cell's text into a field's value. Text that is none is kept, so that the validator refuses it by name.

import { tenorOf } from "../chains/cells/tenors.js";
import { rightOf } from "../chains/cells/words.js";
import { jsonIn } from "../tables/json.js";
import type { NumberReader } from "../tables/numbers.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import type { Column } from "./layout.js";

const WORD_FIELDS = ["knock", "rebateAt", "payAt", "onDefault", "payoff"];
/** 105% here means a share of the spot, and not 1.05. */
const AMOUNT_FIELDS = ["spot", "strike", "lower", "upper", "barrier", "rebate", "maturity", "dates"];
export const TEXT_FIELDS: readonly string[] = [
  ...WORD_FIELDS,
  "id",
  "underlying",
  "model",
  "contract",
  "right",
  "expiry",
];
const TRUE = /^(true|yes|y|1(\.0)?|wahr|vrai)$/i;
const FALSE = /^(false|no|n|0(\.0)?|falsch|faux)$/i;
/** How programs and people write that there is no value. A spreadsheet's errors, such as #N/A, are not among them. */
const NO_VALUE = /^(n\/?a|null|none|nan|\\N|[-–—]{1,3})$/i;

/** A fault in one cell, whose column the message is to name. */
export class CellFault extends StrikewaveError {
  constructor(
    readonly column: Column,
    message: string,
  ) {
    super("invalid", message);
  }
}

export function saysNoValue(cell: string): boolean {
  return NO_VALUE.test(cell);
}

/** Databases fill the fields that do not apply with these. */
export function saysNothing(cell: string): boolean {
  return saysNoValue(cell) || FALSE.test(cell) || /^(0[.,]0+|#N\/A)$/.test(cell);
}

export function isJsonCell(cell: string): boolean {
  return cell[0] === "[" || cell[0] === "{";
}

function structureIn(cell: string, column: Column): unknown {
  const value = column.isPercent ? undefined : jsonIn(cell);
  if (value !== undefined) return value;
  const allowed = column.isPercent
    ? "a number, since its name says percent"
    : 'JSON, such as [0.5, 1] or {"perYear": 12}';
  throw new CellFault(column, `${column.field?.name} must be ${allowed}; got ${describe(cell)}.`);
}

function numberIn(cell: string, column: Column, name: string, number: NumberReader): unknown {
  const written = column.isPercent && !cell.endsWith("%") ? `${cell}%` : cell;
  const value = number(written);
  if (Number.isNaN(value)) return (name === "maturity" ? tenorOf(cell)?.years : undefined) ?? cell;
  if (!(written.endsWith("%") && AMOUNT_FIELDS.includes(name))) return value;
  throw new CellFault(column, `${name} must be a plain number, and not a percentage; got ${describe(written)}.`);
}

/** For a field of a model, a market or a contract, or for the quantity. */
export function valueIn(cell: string, column: Column, name: string, number: NumberReader): unknown {
  if (name === "expiry") return cell;
  if (name === "right") return cell === "call" || cell === "put" ? cell : (rightOf(cell) ?? cell);
  if (name === "touched") return TRUE.test(cell) || (FALSE.test(cell) ? false : cell);
  if (WORD_FIELDS.includes(name)) return cell.toLowerCase();
  return isJsonCell(cell) ? structureIn(cell, column) : numberIn(cell, column, name, number);
}
