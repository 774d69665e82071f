import * as z from "zod";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import { isObject, listOf, mustBe, parse, record } from "../../validation/fields.js";
import { tenorOf } from "../cells/tenors.js";

/** Maturities are in years, and spreads are decimals: 0.0125 is 125 basis points. */
export interface CdsCurve {
  maturities: number[];
  parSpreads: number[];
  /** What the reader of a file had to assume, or left out. */
  warnings?: Warning[];
}

/** A maturity may also be a tenor, such as 6M. */
export type CdsQuotes =
  | { maturities: ArrayLike<number | string>; parSpreads: ArrayLike<number>; warnings?: readonly Warning[] }
  | readonly { maturity: number | string; parSpread: number }[];

export const BASIS_POINT = 1e-4;
export const LONGEST_MATURITY = 50;
/** Only a name in distress trades above the first, and none above the second. */
export const [LIKELY_PERCENT, WIDEST_SPREAD] = [0.2, 2];
export const NO_CURVE = "has no column of maturities, such as 6M or 5, beside one of par spreads";
export const SPREAD_IN_PERCENT = "spread-looks-like-percent";

const HOW_TO_WRITE = "Write 125 basis points, or 1.25%, as 0.0125";

const years = z
  .number(mustBe(`years above 0 and of at most ${LONGEST_MATURITY}, or a tenor such as 6M`))
  .gt(0)
  .lte(LONGEST_MATURITY);
const maturity = z.preprocess((value) => (typeof value === "string" && tenorOf(value)?.years) || value, years);
const parSpread = z
  .number(mustBe("a decimal above 0, such as 0.0125"))
  .gt(0)
  .lte(WIDEST_SPREAD, {
    error: ({ input }) =>
      `must be a decimal of at most ${WIDEST_SPREAD}; got ${input}, which looks typed in basis points or percent. ${HOW_TO_WRITE}.`,
  });
const text = z.string(mustBe("text"));

const columnsSchema = record({
  maturities: z.union([z.array(maturity), listOf(years)], mustBe("a list of years or tenors")),
  parSpreads: listOf(parSpread),
  warnings: z.array(record({ code: text, message: text }), mustBe("a list of { code, message }")).optional(),
});
const rowsSchema = z.array(z.object({ maturity, parSpread }, mustBe("an object with maturity and parSpread")));

/** Whether this is meant as a curve and not as a chain, even if it is faulty. */
export function isCurve(input: unknown): boolean {
  if (!Array.isArray(input))
    return isObject(input) && !("quotes" in input) && ("parSpreads" in input || "maturities" in input);
  return input.some((row) => isObject(row) && ("parSpread" in row || ("maturity" in row && !("strike" in row))));
}

function columnsOf(input: unknown, root: string): CdsCurve {
  if (!Array.isArray(input)) return parse(columnsSchema, input, root);
  const rows = parse(rowsSchema, input, root);
  return { maturities: rows.map((row) => row.maturity), parSpreads: rows.map((row) => row.parSpread) };
}

export function parseCurve(input: unknown, root: string): CdsCurve {
  const curve = columnsOf(input, root);
  const { maturities, parSpreads } = curve;
  if (maturities.length === 0 || maturities.length !== parSpreads.length) {
    const counts = `got ${maturities.length} maturities and ${parSpreads.length} spreads`;
    throw new StrikewaveError(
      "invalid",
      `${root} must have one par spread for each maturity, and at least one; ${counts}.`,
    );
  }
  const repeated = maturities.toSorted((a, b) => a - b).find((each, i, sorted) => each === sorted[i - 1]);
  if (repeated === undefined) return curve;
  throw new StrikewaveError("invalid", `${root} must have each maturity once; got ${repeated} twice.`);
}

export function spreadWarnings({ parSpreads }: CdsCurve): Warning[] {
  const suspect = parSpreads.find((spread) => spread >= LIKELY_PERCENT);
  if (suspect === undefined) return [];
  const fault = `The par spread ${suspect} looks typed in percent, and was fitted as ${Math.round(suspect / BASIS_POINT)} basis points.`;
  return [{ code: SPREAD_IN_PERCENT, message: `${fault} ${HOW_TO_WRITE}.` }];
}
