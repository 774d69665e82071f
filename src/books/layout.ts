// What each of a table's columns holds, by its header and its first rows.

import { exerciseOf, rightOf } from "../chains/cells/words.js";
import { fileFault, isFilled, type Row, type Table } from "../tables/row.js";
import type { Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import type { Field, Vocabulary } from "./fields.js";
import { isOutputName, type Naming, namingOf, nearField } from "./labels.js";
import { type BookReading, goesByUnderlying } from "./options.js";

export interface Column {
  index: number;
  /** As it was written. */
  label: string;
  /** Left out for a column that is only carried through. */
  field?: Field;
  isPercent?: boolean;
  /** For a carried column that may have been meant for a field. Every row that fills it gets this. */
  warning?: Warning;
  /** For a field's column that may have been meant for something else. Every row whose trade takes it gets this. */
  doubt?: Warning;
}

export interface Layout {
  header: Row;
  /** Without those that have neither a name nor, in the first rows, a value. */
  columns: Column[];
  byField: ReadonlyMap<string, Column>;
  /** The most cells that a row of text may have. */
  width: number;
  /** Left out for a sheet. */
  separator?: string;
}

const RIGHT_LABEL = /type|call|put|^[cp].?[cp]\b|side|kind|class|flag|option/i;
const STYLE_LABEL = /style|exercise/i;
const GREEK_LABEL = /^(gamma|vega)$/i;
/** Only this program's own output has it. */
const OUTPUT_LABEL = /^errorEstimate$/;
const PARAMETER_LABEL = /^model\./i;

function namedColumns(columns: readonly Column[], vocabulary: Vocabulary): Map<string, Column> {
  const named = columns.flatMap((column): [Column, Naming][] => {
    const naming = namingOf(column.label, vocabulary);
    return naming ? [[column, naming]] : [];
  });
  const [byField, ranks] = [new Map<string, Column>(), new Map<string, number>()];
  for (const [column, { field, rank, isPercent }] of named.sort(([, a], [, b]) => a.rank - b.rank)) {
    const rival = byField.get(field.name);
    if (rival && ranks.get(field.name) === rank) {
      const both = `${describe(rival.label)} and ${describe(column.label)}`;
      throw fileFault(`the columns ${both} both name ${field.name}. Rename or delete one.`);
    }
    if (rival) continue;
    byField.set(field.name, Object.assign(column, { field, isPercent }));
    ranks.set(field.name, rank);
  }
  return byField;
}

/** The right and the contract have many names, but their cells leave no doubt. */
function findByCells(layout: Layout, body: readonly Row[], vocabulary: Vocabulary): [string, Column | undefined][] {
  const find = (holds: (cell: string, label: string) => unknown): Column | undefined =>
    layout.columns.find(({ field, index, label }) => {
      const filled = field ? [] : body.map(({ cells }) => cells[index] ?? "").filter(isFilled);
      return filled.filter((cell) => holds(cell, label)).length > filled.length / 2;
    });
  const tests: Record<string, (cell: string, label: string) => unknown> = {
    contract: (cell, label) => vocabulary.contract.named(cell) ?? (STYLE_LABEL.test(label) && exerciseOf(cell)),
    right: (cell, label) => RIGHT_LABEL.test(label) && rightOf(cell),
  };
  return Object.entries(tests).map(([name, holds]) => [name, layout.byField.has(name) ? undefined : find(holds)]);
}

/** A column delta, theta or rho may hold last night's Greeks, which must not replace a parameter of the model that fills in. */
function sortOutGreeks({ columns }: Layout, byField: Map<string, Column>): void {
  const has = (pattern: RegExp): boolean => columns.some(({ label }) => pattern.test(label));
  const parameters = [...byField].filter(([, { field }]) => field?.part === "model");
  const doubtful = parameters.filter(([name, { label }]) => isOutputName(name) && !PARAMETER_LABEL.test(label));
  const standAlone = doubtful.length === parameters.length;
  const hasGreeks = has(OUTPUT_LABEL) || (has(GREEK_LABEL) && (standAlone || !byField.has("model")));
  for (const [name, column] of doubtful) {
    if (hasGreeks && !column.label.startsWith("input_")) {
      byField.delete(name);
      column.field = undefined;
    } else if (standAlone) {
      const message = `The column ${describe(column.label)} was taken for the model's ${name}, and not for a Greek. Name it model.${name} if that is right, or else rename it.`;
      column.doubt = { code: "greek-or-parameter", message };
    }
  }
}

function warnOfNearNames({ columns, byField }: Layout, vocabulary: Vocabulary, reading: BookReading): void {
  const hasTime = byField.has("maturity") || byField.has("expiry");
  const isNeeded = (name: string): boolean =>
    name === "underlying" ? goesByUnderlying(reading) : !(hasTime && (name === "maturity" || name === "expiry"));
  const absent = vocabulary.fields.map(({ name }) => name).filter((name) => !byField.has(name) && isNeeded(name));
  for (const column of columns) {
    if (column.field || isOutputName(column.label.toLowerCase().replace(/^(input_)+/, ""))) continue;
    const meant = nearField(column.label, vocabulary, absent);
    if (meant === undefined) continue;
    const message = `The column ${describe(column.label)} was not used in pricing. Did you mean ${meant}?`;
    column.warning = { code: "ignored-column", message };
  }
}

/** Some programs end every row but the header with a separator. */
function widthOf(header: Row, body: readonly Row[]): number {
  const { length } = header.cells;
  const padded = body.filter(({ cells }) => cells.length === length + 1 && cells[length] === "");
  return padded.length > body.length / 2 ? length + 1 : length;
}

/** The table has the first rows below the header. */
export function layoutOf(
  header: Row,
  { rows: body, separator }: Table,
  vocabulary: Vocabulary,
  reading: BookReading,
): Layout {
  const columns = header.cells
    .map((label, index): Column => ({ index, label }))
    .filter(({ index, label }) => label !== "" || body.some(({ cells }) => cells[index]));
  const byField = namedColumns(columns, vocabulary);
  const layout = { header, columns, byField, separator, width: widthOf(header, body) };
  for (const [name, column] of findByCells(layout, body, vocabulary)) {
    if (column) byField.set(name, Object.assign(column, { field: vocabulary.named(name) }));
  }
  if (reading.models.isGiven) sortOutGreeks(layout, byField);
  warnOfNearNames(layout, vocabulary, reading);
  return layout;
}
