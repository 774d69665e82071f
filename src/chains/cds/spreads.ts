// A curve's spreads, in whichever unit the file has them.

import { folded } from "../../tables/calendar.js";
import { isNumeric, type NumberReader } from "../../tables/numbers.js";
import { fileFault } from "../../tables/row.js";
import { extent, tidied } from "../../tables/values.js";
import type { Warning } from "../../validation/errors.js";
import { describe } from "../../validation/fields.js";
import { BASIS_POINT, LIKELY_PERCENT, WIDEST_SPREAD } from "./curve.js";

export const SPREAD_UNITS = ["bp", "percent", "decimal"] as const;
export type SpreadUnit = (typeof SPREAD_UNITS)[number];

export interface Cell {
  line: number;
  text: string;
}

interface SpreadReading {
  number: NumberReader;
  /** The user's, for bare numbers. */
  unit: SpreadUnit | undefined;
  /** Text that may name the unit, the most telling first. */
  labels: readonly string[];
  warnings: Warning[];
}

const SIZES: Record<SpreadUnit, number> = { bp: BASIS_POINT, percent: 0.01, decimal: 1 };
const UNIT_NAMES: Record<SpreadUnit, RegExp> = {
  bp: /(?<![a-z])bps?(?![a-z])|spreadbps?$|basis[ _]?p/,
  percent: /(?<!\d ?)%|percent|pct|prozent/,
  decimal: /decimal|fraction/,
};
const SUFFIX = /\s?(?:(bps?\.?|basis points?)|%)$/i;
/** Bare numbers that reach this are basis points: in percent they would be a name's in distress. */
const LIKELY_BASIS_POINTS = 100 * LIKELY_PERCENT;

export function splitUnit(cell: string): { digits: string; unit?: SpreadUnit } {
  const suffix = SUFFIX.exec(cell);
  return suffix ? { digits: cell.slice(0, suffix.index), unit: suffix[1] ? "bp" : "percent" } : { digits: cell };
}

export function isSpread(cell: string): boolean {
  return isNumeric(splitUnit(cell).digits);
}

function namedUnit(labels: readonly string[]): SpreadUnit | undefined {
  return labels.flatMap((label) => SPREAD_UNITS.filter((unit) => UNIT_NAMES[unit].test(folded(label))))[0];
}

function unitBySize(bare: readonly Cell[], { number, warnings }: SpreadReading): SpreadUnit {
  const [least, most] = extent(bare.map(({ text }) => number(text)));
  if (most < LIKELY_PERCENT) return "decimal";
  if (most < LIKELY_BASIS_POINTS) {
    throw fileFault(`its spreads, from ${least} to ${most}, have no unit. Give --spread-unit bp, percent or decimal.`);
  }
  const message = "The spreads have no unit, and are read as basis points. --spread-unit sets it.";
  warnings.push({ code: "assumed-unit", message });
  return "bp";
}

function unitOfBare(cells: readonly Cell[], reading: SpreadReading): SpreadUnit | undefined {
  const bare = cells.filter(({ text }) => !splitUnit(text).unit);
  const stated = reading.unit ?? namedUnit(reading.labels);
  if (stated || bare.length === 0) return stated;
  if (bare.length === cells.length) return unitBySize(bare, reading);
  const [{ text, line }] = bare;
  throw fileFault(
    `the spread ${describe(text)} on line ${line} has no unit, though others do. Add it, or give --spread-unit.`,
  );
}

/** As decimals. A cell's own unit comes first, then the user's, a label's, and what the sizes leave no doubt of. */
export function readSpreads(cells: readonly Cell[], reading: SpreadReading): number[] {
  const ofBare = unitOfBare(cells, reading) ?? "decimal";
  return cells.map(({ text, line }) => {
    const { digits, unit = ofBare } = splitUnit(text);
    const spread = tidied(reading.number(digits) * SIZES[unit]);
    if (spread > 0 && spread <= WIDEST_SPREAD) return spread;
    const allowed = `above 0 and at most ${WIDEST_SPREAD / BASIS_POINT} basis points`;
    throw fileFault(`the spread on line ${line} must be ${allowed}; got ${describe(text)}, read as ${unit}.`);
  });
}
