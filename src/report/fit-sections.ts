// What there is to say of a fit to a chain.

import type { Fit } from "../calibration/chain/fit.js";
import type { AnyModel } from "../models/define-model.js";
import { rounded } from "../tables/values.js";
import type { Columns } from "./model-sections.js";
import { modelSections, outcomeOf, rankedFits } from "./model-sections.js";
import type { Section } from "./sections.js";
import { droppedSection, EXPIRY_HEADINGS, expiryCells, facts, volPoints } from "./sections.js";

const percent = (share: number | null): string => (share === null ? "" : `${(100 * share).toFixed(0)}%`);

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

const QUALITIES: Columns<Fit<AnyModel>> = {
  RMSE: ({ rmse }) => volPoints(rmse),
  weighted: ({ weights, weightedRmse }) => (weights === "equal" ? "" : volPoints(weightedRmse)),
  "inside bid–ask": ({ insideSpread }) => percent(insideSpread),
  Feller: ({ feller }) => (feller ? (feller.holds ? "holds" : "fails") : ""),
};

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
