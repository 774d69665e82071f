import { resolve } from "node:path";
import { Option } from "commander";
import { STANDARD_STREAM } from "../../io/input.js";
import { checkWritable } from "../../io/output.js";
import { StrikewaveError } from "../../validation/errors.js";
import type { OutputFlags } from "./common.js";

export interface ScenarioFlags extends OutputFlags {
  scenarios?: string;
  totals?: string;
}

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

/** Fails now, rather than after the pricing. `inputs` are the paths of the other files to read. */
export function checkScenarioFlags({ scenarios, totals, out }: ScenarioFlags, ...inputs: (string | undefined)[]): void {
  if (totals === undefined) return;
  if (scenarios === undefined) throw new StrikewaveError("invalid", "--totals needs --scenarios FILE.");
  if (totals === STANDARD_STREAM) return;
  if (out !== undefined && resolve(out) === resolve(totals)) {
    throw new StrikewaveError("invalid", "--out and --totals must be different files.");
  }
  checkWritable(totals, scenarios, ...inputs);
}
