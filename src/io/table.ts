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

/** Lines of an aligned table. `rows` is gone through twice, so that it never has to be held. */
export function* tableLines(columns: readonly TableColumn[], rows: () => Iterable<string[]>): Generator<string> {
  const widths = columns.map(({ name }) => name.length);
  for (const row of rows()) {
    row.forEach((cell, index) => {
      widths[index] = Math.max(widths[index], Math.min(printable(cell).length, WIDEST_PADDING));
    });
  }
  const pad = (cell: string, index: number): string =>
    columns[index].align === "left" ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
  const line = (row: string[]): string => `${row.map(printable).map(pad).join("  ").trimEnd()}\n`;
  yield line(columns.map(({ name }) => name));
  for (const row of rows()) yield line(row);
}
