// Reads scenarios from CSV or xlsx: a row for each, and a column for each of their keys.

import { listed } from "../tables/names.js";
import { isNumeric, type NumberReader, numberReader } from "../tables/numbers.js";
import { readTables } from "../tables/read-tables.js";
import { fileFault, isFilled, type Row, SUM_LABEL, type Table } from "../tables/row.js";
import { pickSheet } from "../tables/sheets.js";
import type { Warning } from "../validation/errors.js";
import { describe, isObject, oneOf, parse } from "../validation/fields.js";
import { ALLOWED_COLUMNS, columnsOf, isHeader, type ScenarioColumn } from "./scenario-columns.js";

export interface TableOptions {
  decimal?: string;
  sheet?: string;
}

function objectIn(cell: string, { line }: Row): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(cell);
    if (isObject(value)) return value;
  } catch {
    // Refused below, as any other value is.
  }
  throw fileFault(`modelShift on line ${line} must be JSON, such as {"xi": 0.1}; got ${describe(cell)}.`);
}

/** Text that is no number is kept, so that its scenario alone is refused. */
function amountIn(cell: string, key: string, number: NumberReader): number | string {
  // Whoever writes +10% for the spot means a factor of 1.1, and not of 0.1.
  if (key === "spotFactor" && /^\+.*%$/.test(cell)) return cell;
  const value = number(cell);
  return Number.isNaN(value) ? cell : value;
}

function scenarioOf(row: Row, columns: readonly ScenarioColumn[], number: NumberReader): object {
  const scenario: Record<string, unknown> = {};
  const parameters: [string, unknown][] = [];
  for (const { index, key, parameter } of columns) {
    const cell = row.cells[index] ?? "";
    if (cell === "") continue;
    if (parameter) parameters.push([parameter, amountIn(cell, key, number)]);
    else if (key === "modelShift") parameters.push(...Object.entries(objectIn(cell, row)));
    else scenario[key] = key === "id" ? cell : amountIn(cell, key, number);
  }
  return parameters.length > 0 ? { ...scenario, modelShift: Object.fromEntries(parameters) } : scenario;
}

/** Leaves out remarks and a last row of sums, which would pass for scenarios, and warns of rows that end early. */
function bodyOf(rows: readonly Row[], header: Row, warnings: Warning[]): Row[] {
  const width = header.cells.findLastIndex(isFilled) + 1;
  return rows.filter(({ line, cells }) => {
    if (line === rows.at(-1)?.line && SUM_LABEL.test(cells[0])) {
      warnings.push({ code: "total-row", message: `Line ${line} of the scenarios was taken for a sum of the others.` });
      return false;
    }
    if (cells.length >= width) return true;
    const isRemark = cells.length === 1 && !isNumeric(cells[0]);
    const outcome = isRemark ? "was taken for a remark" : "the rest were taken as empty";
    const message = `Line ${line} of the scenarios has ${cells.length} of ${width} cells, and ${outcome}.`;
    warnings.push({ code: "short-row", message });
    return !isRemark;
  });
}

function onlyTable(tables: Table[], sheet: string | undefined): Table {
  const found = pickSheet(tables, sheet).filter(({ rows }) => rows.some(isHeader));
  if (found.length === 1) return found[0];
  if (found.length === 0) throw fileFault(`no row names the columns of scenarios, which are ${ALLOWED_COLUMNS}.`);
  throw fileFault(
    `the sheets ${listed(found.map(({ sheet = "" }) => sheet))} each hold scenarios. Pick one with --sheet.`,
  );
}

export async function readScenarioTable(
  bytes: Uint8Array,
  { decimal, sheet }: TableOptions,
  warnings: Warning[],
): Promise<object[]> {
  const table = onlyTable(await readTables(bytes), sheet);
  const [header, ...below] = table.rows.slice(table.rows.findIndex(isHeader));
  const body = bodyOf(below, header, warnings);
  const columns = columnsOf(header, body, warnings);
  const number = numberReader(table, parse(oneOf(["point", "comma"]).optional(), decimal, "--decimal"));
  return body.map((row) => scenarioOf(row, columns, number));
}
