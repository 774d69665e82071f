// Writes a sheet's rows as they are priced, and then its totals and what needs a second look.

import { setImmediate } from "node:timers/promises";
import { STANDARD_STREAM } from "../../../io/input.js";
import { writeOutput } from "../../../io/output.js";
import { FORMATS, formatResults, type ResultSheet } from "../../../io/result-formats.js";
import { formatTotals } from "../../../io/total-formats.js";
import type { Result } from "../../../scheduler/result.js";
import type { Warning } from "../../../validation/errors.js";
import { formatByExtension, formatOf } from "../../flags/common.js";
import type { ScenarioFlags } from "../../flags/scenario.js";
import { printWarnings } from "../../terminal/warnings.js";
import type { Job } from "./job.js";
import type { ScenarioSheet } from "./scenario-sheet.js";
import { Tally } from "./tally.js";

type Batches = AsyncIterable<readonly Result[]>;

const MOST_NOTES = 5;

/** A reader that leaves early does not end these, so that the rest can still be priced. */
function tallied(batches: Batches, tally: Tally, beforeEach: () => void): Batches {
  const iterator = batches[Symbol.asyncIterator]();
  async function next(): Promise<IteratorResult<readonly Result[]>> {
    const step = await iterator.next();
    if (!step.done) tally.add(step.value);
    beforeEach();
    return step;
  }
  return { [Symbol.asyncIterator]: () => ({ next }) };
}

/** Goes through rows that are not printed, and so cannot say what is wrong with them. Errors come first. */
async function firstNotesOf(batches: Batches, signal: AbortSignal | undefined): Promise<Warning[]> {
  const [errors, warnings] = [new Map<string, Warning>(), new Map<string, Warning>()];
  for await (const rows of batches) {
    for (const row of rows) {
      const found = row.error ? errors : warnings;
      for (const note of row.error ? [row.error] : (row.warnings ?? [])) {
        if (found.size < MOST_NOTES) found.set(note.message, note);
      }
    }
    await setImmediate(undefined, { signal });
  }
  return [...errors.values(), ...warnings.values()];
}

/** A person always sees the totals: below a table of the rows, or else on standard error. Returns whether they are whole. */
async function writeWithTotals(
  sheet: ScenarioSheet,
  flags: ScenarioFlags,
  { options: { signal }, bar }: Job,
): Promise<boolean> {
  const { totals, out } = flags;
  const format = formatOf(flags, FORMATS);
  if (totals === STANDARD_STREAM) {
    const notes = await firstNotesOf(sheet.batches, signal);
    bar.clear();
    printWarnings(notes);
    await writeOutput(formatTotals(sheet.totals, format), out, signal);
    return true;
  }
  const table = (): string => [...formatTotals(sheet.totals, "table")].join("");
  async function* text(): AsyncGenerator<Iterable<string>> {
    yield* formatResults(sheet, format);
    if (format === "table") yield [`\n${table()}`];
  }
  if (!(await writeOutput(text(), out, signal))) {
    if (totals === undefined) return false;
    await firstNotesOf(sheet.batches, signal);
  }
  bar.clear();
  if (format !== "table" || out !== undefined) console.error(table().trimEnd());
  if (totals !== undefined) {
    await writeOutput(formatTotals(sheet.totals, formatByExtension(totals, FORMATS) ?? format), totals, signal);
  }
  return true;
}

/** Returns the exit status. */
export async function writeSheet(given: ResultSheet | ScenarioSheet, flags: ScenarioFlags, job: Job): Promise<number> {
  const tally = new Tally();
  const sharesTerminal = flags.out === undefined && process.stdout.isTTY;
  const sheet = { ...given, batches: tallied(given.batches, tally, () => sharesTerminal && job.bar.clear()) };
  let totals: ScenarioSheet["totals"] = [];
  if (!("totals" in sheet))
    await writeOutput(formatResults(sheet, formatOf(flags, FORMATS)), flags.out, job.options.signal);
  else if (await writeWithTotals(sheet, flags, job)) totals = sheet.totals;
  job.bar.clear();
  return tally.summarise(totals);
}
