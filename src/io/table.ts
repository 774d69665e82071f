import type { Section } from "../report/sections.js";

export interface TableColumn {
  name: string;
  align: "left" | "right";
}

/** Shows control characters as escapes, so that users' text cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** One long cell should not push every other row across the screen. */
const WIDEST_PADDING = 48;

/** An aligned table that is written in parts. A column widens when a later part needs it to. */
export class TableWriter {
  private readonly widths: number[];
  private hasHeader = false;

  constructor(private readonly columns: readonly TableColumn[]) {
    this.widths = columns.map(() => 0);
  }

  *lines(rows: readonly (readonly string[])[]): Generator<string> {
    const { columns, widths } = this;
    const shown = [...(this.hasHeader ? [] : [columns.map(({ name }) => name)]), ...rows].map((row) =>
      row.map(printable),
    );
    this.hasHeader = true;
    for (const row of shown) {
      for (const [index, { length }] of row.entries()) {
        widths[index] = Math.max(widths[index], Math.min(length, WIDEST_PADDING));
      }
    }
    const pad = (cell: string, index: number): string =>
      columns[index].align === "left" ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
    for (const row of shown) yield `${row.map(pad).join("  ").trimEnd()}\n`;
  }
}

export function tableLines(columns: readonly TableColumn[], rows: () => Iterable<string[]>): Generator<string> {
  return new TableWriter(columns).lines([...rows()]);
}

/** Without its title. The first line is the headings, and is blank where there are none. */
export function alignedLines({ headings = [], textColumns, rows }: Section): Generator<string> {
  const columns = (rows[0] ?? headings).map((_, index): TableColumn => {
    return { name: headings[index] ?? "", align: textColumns.includes(index) ? "left" : "right" };
  });
  return tableLines(columns, () => rows);
}
