import { type Boundary, OUTPUTS, type Survival } from "../outputs/columns.js";
import type { Result } from "../scheduler/result.js";
import { csvLines, jsonItems, jsonLines } from "./records.js";
import { type TableColumn, TableWriter } from "./table.js";

export const FORMATS = ["table", "csv", "json", "jsonl"] as const;
export type Format = (typeof FORMATS)[number];

/** Results to print. Each has the keys in `labels`, where it has a value for them, to say which trade it is. */
export interface ResultSheet {
  labels: readonly string[];
  /** Those of them that hold text, beside the usual ones. */
  textLabels?: readonly string[];
  outputs: readonly string[];
  /** Only once. The work may be done as they are asked for. */
  batches: AsyncIterable<readonly Result[]>;
}

const HOW_PRICED = ["converged", "method", "backend", "precision"];
/** These show a name as it was given, even if it is a number. */
const NAME_COLUMNS = ["id", "scenario"];
const TEXT_COLUMNS = [
  ...NAME_COLUMNS,
  "expiry",
  "root",
  "right",
  ...HOW_PRICED,
  "sensitivities",
  "boundary",
  "survival",
];
const OUTPUT_DIGITS = 6;

function cellOf(result: Result, column: string): unknown {
  if (column === "error") return result.error && `${result.error.code}: ${result.error.message}`;
  if (column === "warnings") return result.error ? undefined : result.warnings?.map(({ message }) => message).join(" ");
  const value = (result as unknown as Record<string, unknown>)[column];
  if (typeof value === "boolean") return String(value);
  return typeof value === "object" && value ? JSON.stringify(value) : value;
}

/** The other formats have every date. */
function todaysRegion({ lower: [lower], upper: [upper] }: Boundary): string {
  const ends = [
    lower !== null && `from ${lower.toPrecision(OUTPUT_DIGITS)}`,
    upper !== null && `up to ${upper.toPrecision(OUTPUT_DIGITS)}`,
  ];
  return `today ${ends.filter(Boolean).join(" ") || "none"}`;
}

function lastSurvival({ probabilities }: Survival): string {
  return `${probabilities.at(-1)?.toPrecision(OUTPUT_DIGITS) ?? "no dates"} at the end`;
}

function tableCell(result: Result, column: string): string {
  if (column === "sensitivities" && !result.error) {
    const entries = Object.entries(result.sensitivities ?? {});
    return entries.map(([name, value]) => `${name} ${value?.toPrecision(OUTPUT_DIGITS) ?? "null"}`).join(", ");
  }
  if (column === "boundary" && !result.error && result.boundary) return todaysRegion(result.boundary);
  if (column === "survival" && !result.error && result.survival) return lastSurvival(result.survival);
  const own = (result as unknown as Record<string, unknown>)[column];
  if (Array.isArray(own) && (column === "delta" || column === "gamma"))
    return own.map((value: number) => value.toPrecision(OUTPUT_DIGITS)).join(", ");
  const value = cellOf(result, column);
  if (typeof value !== "number" || NAME_COLUMNS.includes(column)) return String(value ?? "");
  if (column === "errorEstimate") return value.toExponential(1);
  if ([...OUTPUTS, "parSpread"].includes(column)) return value.toPrecision(OUTPUT_DIGITS);
  return column === "price" ? value.toPrecision(10) : String(Number(value.toPrecision(10)));
}

/** Gives the text of each batch in turn. `written` counts the rows before it. */
type Formatter = (rows: readonly Result[], isFirst: boolean, written: number) => Iterable<string>;

const namesOf = ({ labels, outputs }: ResultSheet): string[] => [
  ...labels,
  "price",
  "errorEstimate",
  ...HOW_PRICED,
  ...outputs,
];

function tableFormatter(sheet: ResultSheet): Formatter {
  const [names, texts] = [namesOf(sheet), [...TEXT_COLUMNS, ...(sheet.textLabels ?? [])]];
  const columns = names.map((name): TableColumn => ({ name, align: texts.includes(name) ? "left" : "right" }));
  const writer = new TableWriter([...columns, { name: "note", align: "left" }]);
  const noteOf = (row: Result): string => String(cellOf(row, "error") ?? cellOf(row, "warnings") ?? "");
  return (rows) => writer.lines(rows.map((row) => [...names.map((name) => tableCell(row, name)), noteOf(row)]));
}

const FORMATTERS: Record<Format, (sheet: ResultSheet) => Formatter> = {
  table: tableFormatter,
  csv: (sheet) => (rows, isFirst) => csvLines([...namesOf(sheet), "warnings", "error"], rows, cellOf, isFirst),
  json: () =>
    function* (rows, isFirst, written) {
      if (isFirst) yield "[";
      yield* jsonItems(rows, written > 0);
    },
  jsonl: () => (rows) => jsonLines(rows),
};

/** Nothing comes before the first batch, so a call that is unusable prints nothing. */
export async function* formatResults(sheet: ResultSheet, format: Format): AsyncGenerator<Iterable<string>> {
  const formatter = FORMATTERS[format](sheet);
  let [isFirst, written] = [true, 0];
  for await (const rows of sheet.batches) {
    yield formatter(rows, isFirst, written);
    [isFirst, written] = [false, written + rows.length];
  }
  if (isFirst) yield formatter([], true, 0);
  if (format === "json") yield ["\n]\n"];
}
