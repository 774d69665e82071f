// What there is to say of a chain or a fit, as tables of text that the terminal and the page both show.

import type { Estimate } from "../calibration/estimate.js";
import type { Fit, FittedExpiry } from "../calibration/fit.js";
import { byCount, type Chain, type Dropped, smilesOf, twoSidedMid } from "../chains/chain.js";
import { extent, rounded } from "../chains/entry.js";
import type { AnyModel } from "../models/define-model.js";
import { DAYS_IN_YEAR } from "../tables/calendar.js";

export interface Section {
  title: string;
  /** None for a list of names and values. */
  headings?: string[];
  /** The indices of the columns that are not numbers. */
  textColumns: number[];
  /** At least one. */
  rows: string[][];
}

type Expiry = Pick<FittedExpiry, "expiry" | "root" | "maturity" | "forward" | "discount">;

const percent = (share: number | null): string => (share === null ? "" : `${(100 * share).toFixed(0)}%`);

export function volPoints(vol: number): string {
  return vol === 0 || Math.abs(vol) >= 1e-5 ? (100 * vol).toFixed(3) : (100 * vol).toExponential(1);
}

export function expiryName({ expiry, root, maturity }: Pick<Expiry, "expiry" | "root" | "maturity">): string {
  return [expiry ?? `${rounded(maturity, 4)} years`, root].filter(Boolean).join(" ");
}

export function daysOf({ maturity }: Pick<Expiry, "maturity">): string {
  return String(Number((DAYS_IN_YEAR * maturity).toFixed(1)));
}

const EXPIRY_HEADINGS = ["expiry", "days", "forward", "discount"];
const expiryCells = (each: Expiry): string[] => [
  expiryName(each),
  daysOf(each),
  each.forward.toPrecision(6),
  each.discount.toFixed(5),
];

/** Without the facts that are not known. */
export function facts(title: string, known: Record<string, string | null | undefined>): Section {
  return {
    title,
    textColumns: [0, 1],
    rows: Object.entries(known).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  };
}

function droppedSection(dropped: Dropped): Section[] {
  const rows = byCount(dropped).map(([reason, count]) => [String(count), reason]);
  return rows.length > 0 ? [{ title: "Options left out", textColumns: [1], rows }] : [];
}

function dividendSection(dividends: Chain["dividends"] = []): Section[] {
  const rows = dividends.map(({ time, amount }) => [daysOf({ maturity: time }), String(rounded(amount))]);
  return rows.length > 0 ? [{ title: "Cash dividends", headings: ["days", "amount"], textColumns: [], rows }] : [];
}

export function chainSections({ spot, quoteDate, underlying, exercise, dividends, quotes, dropped }: Chain): Section[] {
  const rows = smilesOf(quotes).map((smile) => {
    const range = extent(smile.map(({ strike }) => strike))
      .map((end) => rounded(end))
      .join(" to ");
    return [...expiryCells(smile[0]), String(smile.length), String(smile.filter(twoSidedMid).length), range];
  });
  return [
    facts("Chain", {
      underlying,
      "quote date": quoteDate,
      spot: String(rounded(spot, 7)),
      exercise,
      options: String(quotes.length),
    }),
    { title: "Expiries", headings: [...EXPIRY_HEADINGS, "options", "two-sided", "strikes"], textColumns: [0, 6], rows },
    ...dividendSection(dividends),
    ...droppedSection(dropped),
  ];
}

export function outcomeOf({ converged, backend }: Pick<Fit, "converged" | "backend">): string {
  return `${converged ? "converged" : "DID NOT CONVERGE"}, on the ${backend.toUpperCase()}`;
}

function overview(fit: Fit<AnyModel>): Section {
  const { feller, weights } = fit;
  const margin = feller && `2 kappa theta − xi² = ${rounded(feller.margin, 3)}`;
  return facts("Fit", {
    model: fit.model.type,
    underlying: fit.underlying,
    "quote date": fit.quoteDate,
    spot: String(rounded(fit.market.spot, 7)),
    exercise: fit.exercise === "american" ? "american, fitted without the early-exercise premiums" : undefined,
    "cash dividends": fit.cashMarket?.dividends?.length.toString(),
    quotes: String(fit.quotes.length),
    RMSE: `${volPoints(fit.rmse)} vol points`,
    [`weighted by ${weights}`]: weights === "equal" ? undefined : `${volPoints(fit.weightedRmse)} vol points`,
    "inside bid–ask": percent(fit.insideSpread),
    "Feller's condition": feller && `${feller.holds ? "holds" : "fails"}: ${margin}`,
    optimiser: outcomeOf(fit),
  });
}

function noteOn(name: string, { bounds, atBound, standardErrors }: Estimate<AnyModel>): string {
  if (!bounds[name]) return "fixed";
  if (atBound.includes(name)) return "AT A BOUND";
  return standardErrors[name] === null ? "not determined" : "";
}

function parameters(fit: Estimate<AnyModel>): Section {
  const { type, ...values } = fit.model;
  const rows = Object.entries(values as Record<string, number>).map(([name, value]) => {
    const error = fit.standardErrors[name];
    const range = fit.bounds[name]?.map((end) => rounded(end, 5)).join(" to ") ?? "";
    return [name, rounded(value, 5), typeof error === "number" ? rounded(error, 2) : "", range, noteOn(name, fit)].map(
      String,
    );
  });
  return {
    title: `Parameters of ${type}`,
    headings: ["parameter", "value", "standard error", "bounds", ""],
    textColumns: [0, 3, 4],
    rows,
  };
}

type Columns<F> = Record<string, (fit: F) => string>;

const QUALITIES: Columns<Fit<AnyModel>> = {
  RMSE: ({ rmse }) => volPoints(rmse),
  weighted: ({ weights, weightedRmse }) => (weights === "equal" ? "" : volPoints(weightedRmse)),
  "inside bid–ask": ({ insideSpread }) => percent(insideSpread),
  Feller: ({ feller }) => (feller ? (feller.holds ? "holds" : "fails") : ""),
};

/** The parameters of each fit, after their ranking if there are several. `unit` is that of the `qualities`. */
export function modelSections<F extends Estimate<AnyModel>>(
  fits: readonly F[],
  unit: string,
  qualities: Columns<F>,
): Section[] {
  const columns: Columns<F> = {
    model: ({ model }) => model.type,
    parameters: ({ bounds }) => String(Object.keys(bounds).length),
    ...qualities,
    optimiser: ({ converged }) => (converged ? "" : "DID NOT CONVERGE"),
  };
  const headings = Object.keys(columns).filter((name) => fits.some(columns[name]));
  const rows = fits.map((fit) => headings.map((name) => columns[name](fit)));
  const ranking = { title: `Ranking, in ${unit}`, headings, textColumns: [0], rows };
  return [...(fits.length > 1 ? [ranking] : []), ...fits.map(parameters)];
}

export function rankedFits<F extends { alternatives?: F[] }>(fit: F): F[] {
  return [fit, ...(fit.alternatives ?? [])];
}

export function fitSections(fit: Fit<AnyModel>): { summary: Section[]; details: Section[] } {
  const rows = fit.expiries.map((each) => [
    ...expiryCells(each),
    String(each.count),
    volPoints(each.rmse),
    percent(each.insideSpread),
  ]);
  const headings = [...EXPIRY_HEADINGS, "quotes", "RMSE", fit.insideSpread === null ? "" : "inside bid–ask"];
  return {
    summary: [overview(fit), ...modelSections(rankedFits(fit), "vol points", QUALITIES)],
    details: [{ title: "By expiry, in vol points", headings, textColumns: [0], rows }, ...droppedSection(fit.dropped)],
  };
}
