import { resolve } from "node:path";
import { Option } from "commander";
import { STANDARD_STREAM } from "../io/input.js";
import { checkWritable, writeOutput } from "../io/output.js";
import { FORMATS, formatResults } from "../io/result-formats.js";
import { formatTotals } from "../io/total-formats.js";
import type { Result } from "../scheduler/result.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { printWarnings } from "./chain-flags.js";
import { formatByExtension, formatOf, type OutputFlags } from "./flags.js";
import type { ScenarioSheet } from "./price-scenarios.js";

export interface ScenarioFlags extends OutputFlags {
  scenarios?: string;
  totals?: string;
}

const MOST_NOTES = 5;

export function scenarioOptions(): Option[] {
  const options = [
    new Option("--scenarios <file>", "price each trade under each of these: JSON, JSON Lines, CSV or xlsx"),
    new Option(
      "--totals <file>",
      "also write the book's total under each scenario here; - for them in place of the rows",
    ),
  ];
  return options.map((option) => option.helpGroup("For a book:"));
}

/** Fails now, rather than after the pricing. `book` is the path of the file to price. */
export function checkScenarioFlags({ scenarios, totals, out }: ScenarioFlags, book: string): void {
  if (book === STANDARD_STREAM && scenarios === STANDARD_STREAM) {
    throw new StrikewaveError("invalid", "Standard input can hold the book or the scenarios, and not both.");
  }
  if (totals === undefined) return;
  if (scenarios === undefined) throw new StrikewaveError("invalid", "--totals needs --scenarios FILE.");
  if (totals === STANDARD_STREAM) return;
  if (out !== undefined && resolve(out) === resolve(totals)) {
    throw new StrikewaveError("invalid", "--out and --totals must be different files.");
  }
  checkWritable(totals, book, scenarios);
}

/** For rows that are not printed, and so cannot say what is wrong with them. Errors come first. */
function firstNotesOf(rows: Iterable<Result>): Warning[] {
  const [errors, warnings] = [new Map<string, Warning>(), new Map<string, Warning>()];
  for (const row of rows) {
    const found = row.error ? errors : warnings;
    for (const note of row.error ? [row.error] : (row.warnings ?? [])) {
      if (found.size < MOST_NOTES) found.set(note.message, note);
    }
  }
  return [...errors.values(), ...warnings.values()];
}

/** A person always sees the totals: below a table of the rows, or else on standard error. */
export async function writeScenarioSheet(sheet: ScenarioSheet, flags: ScenarioFlags): Promise<void> {
  const { totals, out } = flags;
  const format = formatOf(flags, FORMATS);
  if (totals === STANDARD_STREAM) {
    printWarnings(firstNotesOf(sheet.rows()));
    return writeOutput(formatTotals(sheet.totals, format), out);
  }
  const table = [...formatTotals(sheet.totals, "table")].join("");
  function* pieces(): Generator<string> {
    yield* formatResults(sheet, format);
    if (format === "table") yield `\n${table}`;
  }
  await writeOutput(pieces(), out);
  if (format !== "table" || out !== undefined) console.error(table.trimEnd());
  if (totals === undefined) return;
  await writeOutput(formatTotals(sheet.totals, formatByExtension(totals, FORMATS) ?? format), totals);
}
