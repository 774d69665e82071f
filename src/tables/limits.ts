import { StrikewaveError } from "../validation/errors.js";

export const MIB = 2 ** 20;

/** The sizes of files that must be read whole. A table's cells take several times its size in memory. */
export const [LARGEST_JSON, LARGEST_TABLE] = [256 * MIB, 128 * MIB];

/** `what` says what was measured. The message follows the file's name. */
export function tooLarge(limit: number, what = "it is"): StrikewaveError {
  const advice = "Split it, or save a book as CSV or JSON Lines, which may have any size.";
  return new StrikewaveError(
    "limit",
    `${what} over ${limit / MIB} MiB, the limit for a file that is read whole. ${advice}`,
  );
}
