import { printable } from "../../io/table.js";
import type { Warning } from "../../validation/errors.js";

export function printWarnings(warnings: readonly Warning[] = []): void {
  for (const message of new Set(warnings.map((warning) => warning.message)))
    console.error(`Note: ${printable(message)}`);
}

export function printNotice(message: string): void {
  console.error(`strikewave: ${printable(message)}`);
}
