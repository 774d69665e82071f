import type { Pricer } from "../../../pricer.js";
import type { PriceOptions } from "../../../scheduler/options.js";
import type { Result } from "../../../scheduler/result.js";
import { StrikewaveError, type Warning } from "../../../validation/errors.js";
import type { ProgressBar } from "../../terminal/progress-bar.js";
import { printWarnings } from "../../terminal/warnings.js";

/** A pricer on this machine, or a queue that stands in for one. */
export type TradePricer = Pick<Pricer, "price" | "priceScenarios" | "dispose">;

/** What all that `price` does in one run shares. */
export interface Job {
  options: PriceOptions;
  strict: boolean;
  bar: ProgressBar;
  /** How many batches to have in the pricer at once. */
  inFlight: number;
}

/** Rows of output are made and written this many at a time. */
export const ROWS_PER_WRITE = 2 ** 14;

const STRICT = "--strict makes a warning an error:";
const sentencesOf = (warnings: readonly Warning[]): string => warnings.map(({ message }) => message).join(" ");

/** Under --strict, a result with a warning becomes an error. */
export function judged(result: Result, { strict }: Pick<Job, "strict">): Result {
  if (!strict || result.error || !result.warnings?.length) return result;
  const error = { code: "invalid", message: `${STRICT} ${sentencesOf(result.warnings)}` } as const;
  return result.id === undefined ? { error } : { id: result.id, error };
}

/** For warnings on a file as a whole. Under --strict they make it unusable. */
export function heed(warnings: readonly Warning[], strict: boolean | undefined): void {
  if (strict && warnings.length > 0) throw new StrikewaveError("invalid", `${STRICT} ${sentencesOf(warnings)}`);
  printWarnings(warnings);
}
