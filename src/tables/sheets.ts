import { describe } from "../validation/fields.js";
import { listed } from "./names.js";
import { fileFault, type Table } from "./row.js";

export function pickSheet(tables: Table[], wanted: string | undefined): Table[] {
  if (wanted === undefined) return tables;
  const names = tables.flatMap(({ sheet }) => sheet ?? []);
  const picked = tables.filter(({ sheet }) => sheet?.toLowerCase() === wanted.toLowerCase());
  if (picked.length > 0) return picked;
  throw fileFault(
    `it has no sheet ${describe(wanted)}${names.length > 0 ? `, only ${listed(names)}` : ""}. Check --sheet.`,
  );
}
