// Lays a table out as text, with each of our columns beside the printed one.

import { type TableColumn, tableLines } from "../src/io/table.js";
import type { Column, Table } from "./paper.js";

const MISSING = "-";

/** A value gets one decimal more than the printed one, to show how it rounds. An error gets three figures. */
function inStyleOf(printed: string | undefined, value: number): string {
  if (Number.isNaN(value)) return MISSING;
  const decimals = printed?.match(/\.(\d+)$/)?.[1].length;
  return decimals === undefined ? value.toExponential(2) : value.toFixed(decimals + 1);
}

function headingsOf({ name, printed }: Column): TableColumn[] {
  return (printed ? [name, "printed"] : [name]).map((heading) => ({ name: heading, align: "right" }));
}

function cellsOf({ ours, printed }: Column, row: number): string[] {
  const own = inStyleOf(printed?.[row], ours[row]);
  return printed ? [own, printed[row] || MISSING] : [own];
}

export function tableText(name: string, { about, rowHeading, rows, columns, notes = [] }: Table, ran: string): string {
  const headings: TableColumn[] = [{ name: rowHeading, align: "left" }, ...columns.flatMap(headingsOf)];
  const cells = rows.map((label, row) => [String(label), ...columns.flatMap((column) => cellsOf(column, row))]);
  const body = [...tableLines(headings, () => cells), ...notes.map((note) => `* ${note}\n`)];
  return `${name} (ran on ${ran})\n${about}\n${body.map((line) => `  ${line}`).join("")}`;
}
