import type { BookTotal } from "../scheduler/scenarios/totals.js";
import { csvLines, jsonLines, jsonList } from "./records.js";
import type { Format } from "./result-formats.js";
import { type TableColumn, tableLines } from "./table.js";

export interface TotalRow extends BookTotal {
  /** Its id, or else its index. */
  scenario: string | number;
  spotFactor?: unknown;
  volShift?: unknown;
  rateShift?: unknown;
  timeShift?: unknown;
  modelShift?: unknown;
  /** Why the scenario is malformed. */
  error?: { code: string; message: string };
}

export const SHIFTS = ["spotFactor", "volShift", "rateShift", "timeShift", "modelShift"] as const;
const SUMS = ["total", "change", "errorEstimate"] as const;
const SUM_DIGITS = 8;

function cellOf(row: TotalRow, column: keyof TotalRow): unknown {
  if (column === "error") return row.error && `${row.error.code}: ${row.error.message}`;
  const value = row[column];
  return typeof value === "boolean" || (typeof value === "object" && value) ? JSON.stringify(value) : value;
}

function noteOf(row: TotalRow): string {
  if (row.error) return String(cellOf(row, "error"));
  const gaps = [row.missing > 0 && `${row.missing} left out`, row.flagged > 0 && `${row.flagged} not converged`];
  return row.complete ? "" : `incomplete: of the trades, ${gaps.filter(Boolean).join(" and ")}`;
}

function tablePieces(rows: readonly TotalRow[], shifts: readonly (keyof TotalRow)[]): Iterable<string> {
  const largest = rows.reduce(
    (most, { total, change }) => Math.max(most, Math.abs(total ?? 0), Math.abs(change ?? 0)),
    1,
  );
  // One count of decimals, so that the points line up.
  const decimals = Math.max(2, SUM_DIGITS - 1 - Math.floor(Math.log10(largest)));
  const columns: TableColumn[] = [
    { name: "scenario", align: "left" },
    ...[...shifts, ...SUMS].map((name): TableColumn => ({ name, align: "right" })),
    { name: "note", align: "left" },
  ];
  const shiftText = (shift: unknown): string =>
    String(typeof shift === "number" ? Number(shift.toPrecision(6)) : (shift ?? ""));
  return tableLines(columns, () =>
    rows.map((row) => [
      String(row.scenario),
      ...shifts.map((name) => shiftText(cellOf(row, name))),
      ...[row.total, row.change].map((sum) => sum?.toFixed(decimals) ?? ""),
      row.total === null ? "" : row.errorEstimate.toExponential(1),
      noteOf(row),
    ]),
  );
}

export function formatTotals(rows: readonly TotalRow[], format: Format): Iterable<string> {
  if (format === "json") return [...jsonList(rows), "\n"];
  if (format === "jsonl") return jsonLines(rows);
  const shifts = SHIFTS.filter((name) => rows.some((row) => row[name] !== undefined));
  if (format === "table") return tablePieces(rows, shifts);
  const rest = ["changeErrorEstimate", "complete", "missing", "flagged", "error"] as const;
  return csvLines(["scenario", ...shifts, ...SUMS, ...rest], rows, cellOf);
}
