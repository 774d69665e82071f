import * as z from "zod";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { ANY_NUMBER, isObject, mustBe, numberIn, parse, record } from "../validation/fields.js";
import { accrued, type Rate } from "./curve.js";

/** At `time`, in years, the spot drops by `amount`, but not below 0. One at or before today has been paid. */
export interface Dividend {
  time: number;
  amount: number;
}

/** Times closer than this share of the maturity differ only by rounding. */
export const SAME_TIME = 1e-12;
export const MOST_DIVIDENDS = 10_000;

const PATH = "market.dividends";
export const dividendSchema = record({ time: numberIn(ANY_NUMBER), amount: numberIn({ atLeast: 0, atMost: 1e100 }) });
export const dividendsSchema: z.ZodType<Dividend[]> = z.array(dividendSchema, mustBe("a list of { time, amount }"));

export function parseDividends(input: unknown, warnings: Warning[]): Dividend[] {
  const list: unknown[] = Array.isArray(input) ? input : [];
  if (list.length > MOST_DIVIDENDS) {
    throw new StrikewaveError("limit", `${PATH} may have at most ${MOST_DIVIDENDS} entries; got ${list.length}.`);
  }
  const dated = list.findIndex((item) => isObject(item) && "date" in item);
  if (dated >= 0) {
    const where = "A date is read only from a book, with --date, or from a chain's market";
    throw new StrikewaveError("invalid", `${PATH}[${dated}] must have a time, in years, and no date. ${where}.`);
  }
  const dividends = parse(dividendsSchema, input, PATH);
  const today = dividends.findIndex(({ time, amount }) => time === 0 && amount > 0);
  if (today >= 0) {
    const message = `${PATH}[${today}] is at time 0, so the spot is taken to have dropped by it already.`;
    warnings.push({ code: "past-dividend", message });
  }
  return dividends;
}

function isLive({ time, amount }: Dividend, maturity: number): boolean {
  return amount > 0 && time > 0 && time <= maturity * (1 + SAME_TIME);
}

/**
 * The drops of the spot after today and up to a maturity: above 0, in rising order, and one to a time. One that only
 * rounding tells from the maturity is at it.
 */
export function dropsUpTo(dividends: readonly Dividend[] | undefined, maturity: number): Dividend[] {
  const live = (dividends ?? []).filter((dividend) => isLive(dividend, maturity));
  const drops: Dividend[] = [];
  for (const { time: written, amount } of live.sort((a, b) => a.time - b.time)) {
    const [time, last] = [written < maturity * (1 - SAME_TIME) ? written : maturity, drops.at(-1)];
    if (last && time - last.time <= SAME_TIME * time) last.amount += amount;
    else drops.push({ time, amount });
  }
  return drops;
}

export function hasDrops({ dividends }: { dividends?: readonly Dividend[] }, maturity: number): boolean {
  return dividends?.some((dividend) => isLive(dividend, maturity)) ?? false;
}

export function totalOf(drops: readonly Dividend[]): number {
  return drops.reduce((sum, { amount }) => sum + amount, 0);
}

/** The part of today's spot that, carried at the rate less the yield, pays a dividend. */
export function escrowOf({ time, amount }: Dividend, rate: Rate, dividendYield: Rate): number {
  return amount * Math.exp(accrued(dividendYield, time) - accrued(rate, time));
}
