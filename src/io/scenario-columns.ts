// Finds what each column of a table of scenarios holds.

import { DEFINITIONS } from "../models/catalogue.js";
import { SCENARIO_KEYS } from "../scheduler/scenarios/scenario.js";
import { folded } from "../tables/calendar.js";
import { isNumeric } from "../tables/numbers.js";
import { fileFault, isFilled, type Row } from "../tables/row.js";
import type { Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { nearestName, suggestion } from "../validation/spelling.js";

export interface ScenarioColumn {
  index: number;
  key: string;
  /** For a column that holds one entry of `modelShift`. */
  parameter?: string;
}

export const ALLOWED_COLUMNS = `${SCENARIO_KEYS.join(", ")}, and one such as modelShift.xi for each parameter`;
const ID_NAMES = ["scenario", "scenarioid", "name"];
const PARAMETER = /^model[ _-]?shift[ ._:]+(.+)$/i;
const PARAMETERS = DEFINITIONS.flatMap(({ parameters }) => Object.keys(parameters));
/** Stricter than for a suggestion, since a column of remarks may have any name. */
const NEAR_KEY = 0.3;

const plain = (label: string): string => folded(label).replace(/[\s_-]/g, "");

function spelledAs(names: readonly string[], label: string): string | undefined {
  return names.find((name) => plain(name) === plain(label));
}

function meaningOf(label: string): Omit<ScenarioColumn, "index"> | undefined {
  const parameter = PARAMETER.exec(label)?.[1];
  if (parameter) return { key: "modelShift", parameter: spelledAs(PARAMETERS, parameter) ?? parameter };
  const key = spelledAs(SCENARIO_KEYS, label);
  return key === undefined ? undefined : { key };
}

export function isHeader({ cells }: Row): boolean {
  return cells.some((cell) => (meaningOf(cell)?.key ?? "id") !== "id");
}

/** As pandas, R or a spreadsheet numbers its rows. */
function countsRows(cells: readonly string[]): boolean {
  return [0, 1].some((first) => cells.every((cell, row) => cell === String(first + row)));
}

/** Numbers under an unknown name may be a shift, and to leave one out would give wrong prices in silence. */
function passOver(label: string, index: number, body: readonly Row[], warnings: Warning[]): void {
  const cells = body.map((row) => row.cells[index] ?? "");
  if (!cells.some(isFilled) || (index === 0 && /^(|#|index|row|unnamed.*)$/i.test(label) && countsRows(cells))) return;
  const column = label === "" ? `column ${index + 1}, which has no name,` : `the column ${describe(label)}`;
  if (cells.some(isNumeric) || nearestName(label, SCENARIO_KEYS, NEAR_KEY)) {
    const hint = suggestion(label, SCENARIO_KEYS);
    throw fileFault(`${column} is no part of a scenario.${hint} The columns are ${ALLOWED_COLUMNS}.`);
  }
  warnings.push({ code: "ignored-key", message: `Of the scenarios, ${column} was ignored.` });
}

export function columnsOf(header: Row, body: readonly Row[], warnings: Warning[]): ScenarioColumn[] {
  const width = body.reduce((most, { cells }) => Math.max(most, cells.length), header.cells.length);
  const labels = Array.from({ length: width }, (_, index) => header.cells[index] ?? "");
  const idIndex = ["id", ...ID_NAMES].map((name) => labels.map(plain).indexOf(name)).find((index) => index >= 0);
  const columns: ScenarioColumn[] = [];
  for (const [index, label] of labels.entries()) {
    const meaning = index === idIndex ? { key: "id" } : meaningOf(label);
    if (!meaning) passOver(label, index, body, warnings);
    else if (columns.some(({ key, parameter }) => key === meaning.key && parameter === meaning.parameter)) {
      throw fileFault(`the column ${describe(label)} comes twice.`);
    } else columns.push({ index, ...meaning });
  }
  return columns;
}
