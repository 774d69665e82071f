// What there is to say of a fit to a CDS curve.

import type { CdsFit } from "../calibration/cds/fit.js";
import { BASIS_POINT } from "../chains/cds/curve.js";
import type { Dates } from "../contracts/dates.js";
import type { Rate } from "../market/curve.js";
import type { AnyModel } from "../models/define-model.js";
import { rounded } from "../tables/values.js";
import { modelSections, outcomeOf, rankedFits } from "./model-sections.js";
import { facts, type Section } from "./sections.js";

/** Rounded first, so that no error shows as -0.000. */
const basisPoints = (spread: number): string => Number((spread / BASIS_POINT).toFixed(3)).toFixed(3);

function rateName(rate: Rate): string {
  return typeof rate === "number" ? String(rate) : `a zero curve of ${rate.times.length} pillars`;
}

function datesName(dates: Dates): string {
  if (typeof dates === "number") return `${dates} up to each maturity`;
  if ("length" in dates) return `a list of ${dates.length}`;
  return "every" in dates ? `every ${dates.every} years` : `${dates.perYear} a year`;
}

export function curveSections(fit: CdsFit<AnyModel>): { summary: Section[]; details: Section[] } {
  const { market, contract } = fit;
  const overview = facts("Fit", {
    model: fit.model.type,
    spot: String(rounded(market.spot, 7)),
    rate: rateName(market.rate),
    "dividend yield": market.dividendYield === undefined ? undefined : rateName(market.dividendYield),
    recovery: String(contract.recovery),
    barrier: String(rounded(contract.barrier, 7)),
    "barrier growth": contract.barrierGrowth?.toString(),
    dates: datesName(contract.dates),
    RMSE: `${basisPoints(fit.rmse)} basis points`,
    optimiser: outcomeOf(fit),
  });
  const models = modelSections(rankedFits(fit), "basis points", { RMSE: ({ rmse }) => basisPoints(rmse) });
  const rows = fit.quotes.map(({ maturity, marketSpread, modelSpread }) => [
    String(rounded(maturity, 4)),
    ...[marketSpread, modelSpread, modelSpread - marketSpread].map(basisPoints),
  ]);
  const headings = ["years", "market", "model", "error"];
  return {
    summary: [overview, ...models],
    details: [{ title: "Par spreads, in basis points", headings, textColumns: [], rows }],
  };
}
