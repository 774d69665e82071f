import { type Boundary, OUTPUTS, type Survival } from "../outputs/columns.js";
import type { Result } from "../scheduler/result.js";
import { csvLines, jsonLines, jsonList } from "./records.js";
import { type TableColumn, tableLines } from "./table.js";

export const FORMATS = ["table", "csv", "json", "jsonl"] as const;
export type Format = (typeof FORMATS)[number];

/** Results to print. Each has the keys in `labels`, where it has a value for them, to say which trade it is. */
export interface ResultSheet {
  labels: readonly string[];
  outputs: readonly string[];
  /** May be called more than once. */
  rows(): Iterable<Result>;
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
  "note",
];
const OUTPUT_DIGITS = 6;

function cellOf(result: Result, column: string): unknown {
  if (column === "error") return result.error && `${result.error.code}: ${result.error.message}`;
  if (column === "warnings") return result.error ? undefined : result.warnings?.map(({ message }) => message).join(" ");
  const value = (result as unknown as Record<string, unknown>)[column];
  if (typeof value === "boolean") return String(value);
  return typeof value === "object" && value ? JSON.stringify(value) : value;
}

function* jsonPieces({ rows }: ResultSheet): Generator<string> {
  yield* jsonList(rows());
  yield "\n";
}

function csvPieces({ labels, outputs, rows }: ResultSheet): Iterable<string> {
  return csvLines(
    [...labels, "price", "errorEstimate", ...HOW_PRICED, ...outputs, "warnings", "error"],
    rows(),
    cellOf,
  );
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
  if (column === "note") return String(cellOf(result, "error") ?? cellOf(result, "warnings") ?? "");
  if (column === "sensitivities" && !result.error) {
    const entries = Object.entries(result.sensitivities ?? {});
    return entries.map(([name, value]) => `${name} ${value?.toPrecision(OUTPUT_DIGITS) ?? "null"}`).join(", ");
  }
  if (column === "boundary" && !result.error && result.boundary) return todaysRegion(result.boundary);
  if (column === "survival" && !result.error && result.survival) return lastSurvival(result.survival);
  const own = (result as unknown as Record<string, unknown>)[column];
  if (Array.isArray(own) && column !== "id")
    return own.map((value: number) => value.toPrecision(OUTPUT_DIGITS)).join(", ");
  const value = cellOf(result, column);
  if (typeof value !== "number" || NAME_COLUMNS.includes(column)) return String(value ?? "");
  if (column === "errorEstimate") return value.toExponential(1);
  if ([...OUTPUTS, "parSpread"].includes(column)) return value.toPrecision(OUTPUT_DIGITS);
  return column === "price" ? value.toPrecision(10) : String(Number(value.toPrecision(10)));
}

function tablePieces({ labels, outputs, rows }: ResultSheet): Iterable<string> {
  const names = [...labels, "price", "errorEstimate", ...HOW_PRICED, ...outputs, "note"];
  const columns = names.map((name): TableColumn => ({ name, align: TEXT_COLUMNS.includes(name) ? "left" : "right" }));
  return tableLines(columns, function* () {
    for (const row of rows()) yield names.map((name) => tableCell(row, name));
  });
}

const FORMATTERS: Record<Format, (sheet: ResultSheet) => Iterable<string>> = {
  table: tablePieces,
  csv: csvPieces,
  json: jsonPieces,
  jsonl: ({ rows }) => jsonLines(rows()),
};

export function formatResults(sheet: ResultSheet, format: Format): Iterable<string> {
  return FORMATTERS[format](sheet);
}
