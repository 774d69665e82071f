import { DAYS_IN_YEAR, isoDate } from "../tables/calendar.js";
import { DateReader } from "../tables/dates.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";

/** Users store fits, so a change in a key's meaning needs a new version, and a migration here. */
export const FIT_VERSION = 1;

/** The models in a stored fit, the best first. Anything else stands for itself. */
export function modelsIn(stored: unknown, root: string): unknown[] {
  if (!isObject(stored) || !isObject(stored.model)) return [stored];
  if (stored.version !== undefined && stored.version !== FIT_VERSION) {
    const found = `${root} has the version ${describe(stored.version)}`;
    throw new StrikewaveError("unsupported", `${found}; this release reads fits of version ${FIT_VERSION}.`);
  }
  const others = Array.isArray(stored.alternatives) ? stored.alternatives.filter(isObject) : [];
  return [stored, ...others].map(({ model }) => model);
}

/** In days: the rounding of a time that was counted in whole ones. */
const WHOLE_DAY = 1e-6;
const MOST_DAYS = 1000 * DAYS_IN_YEAR;

/** The market in a stored fit. Anything else stands for itself. */
export function marketIn(stored: unknown): unknown {
  return isObject(stored) && isObject(stored.market) ? stored.market : stored;
}

/** The same, for a chain. A fit's dividends go back to their dates, since the chain may be of a later day. */
export function chainMarketIn(stored: unknown): unknown {
  if (!isObject(stored) || !isObject(stored.cashMarket)) return marketIn(stored);
  const { cashMarket, quoteDate } = stored;
  const quoted = typeof quoteDate === "string" ? new DateReader().read(quoteDate) : undefined;
  if (!quoted || !Array.isArray(cashMarket.dividends)) return cashMarket;
  const dividends = cashMarket.dividends.map((dividend: unknown) => {
    if (!isObject(dividend) || typeof dividend.time !== "number") return dividend;
    const [{ time, ...rest }, days] = [dividend, dividend.time * DAYS_IN_YEAR];
    const isDate = Math.abs(days - Math.round(days)) < WHOLE_DAY && Math.abs(days) < MOST_DAYS;
    return isDate ? { ...rest, date: isoDate(quoted.day + Math.round(days)) } : dividend;
  });
  return { ...cashMarket, dividends };
}
