// What there is to say of fitted models, whatever they were fitted to.

import type { Fit } from "../calibration/chain/fit.js";
import type { Estimate } from "../calibration/search/estimate.js";
import type { AnyModel } from "../models/define-model.js";
import { rounded } from "../tables/values.js";
import type { Section } from "./sections.js";

export function outcomeOf({ converged, backend }: Pick<Fit, "converged" | "backend">): string {
  return `${converged ? "converged" : "DID NOT CONVERGE"}, on the ${backend.toUpperCase()}`;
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

export type Columns<F> = Record<string, (fit: F) => string>;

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
