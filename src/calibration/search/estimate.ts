// What a search has to say of its model, whatever was fitted.

import type { AnyModel } from "../../models/define-model.js";
import type { Interval } from "../../models/definition.js";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import type { Found } from "./search.js";
import type { Space } from "./space.js";
import { standardErrorsOf } from "./standard-errors.js";

export interface Estimate<M extends AnyModel> {
  model: M;
  /** The optimiser's: no step that it could find would better the fit. */
  converged: boolean;
  /** For each parameter that was fitted. */
  standardErrors: Record<string, number | null>;
  bounds: Record<string, Interval>;
  atBound: string[];
}

export function estimateOf(found: Found, space: Space): Estimate<AnyModel> {
  const { model, at } = found.point;
  const parameters = Object.fromEntries(model.given.map((name) => [name, model.values[name]]));
  return {
    model: { type: space.type.definition.type, ...parameters } as AnyModel,
    converged: found.converged,
    standardErrors: standardErrorsOf(found, space),
    bounds: Object.fromEntries(space.axes.map(({ name, bounds }) => [name, bounds])),
    atBound: space.axes.filter((_, axis) => space.sideAt(at, axis) >= 0).map(({ name }) => name),
  };
}

/** `quantity` is what a quote is fitted in, such as a vol. */
export function nothingFound({ type, objection }: Space, quantity: string, remedy: string): StrikewaveError {
  const fault = `No ${type.definition.type} model that was tried has a ${quantity} for every quote.`;
  const advice = `Check what is fixed and bounded, give a start, or ${remedy}.`;
  return new StrikewaveError("invalid", `${fault} ${advice}${objection ? ` One was refused: ${objection}` : ""}`);
}

export function warningsOf(found: Found, quantity: string, wantedAccuracy: number): Warning[] {
  const { point, converged, objection, accuracy } = found;
  const warnings: Warning[] = [];
  if (!converged) {
    const cause = objection ? `A step was refused: ${objection}` : "Go on from it as a start, or fix some parameters.";
    warnings.push({
      code: "not-converged",
      message: `The ${point.model.type.definition.type} fit did not converge. ${cause}`,
    });
  }
  if (point.fitted.length <= point.at.length) {
    const message = "There are no more quotes than parameters, so other models may fit as well.";
    warnings.push({ code: "too-few-quotes", message });
  }
  if (accuracy > wantedAccuracy) {
    const message = `The model's ${quantity}s could be computed only to ${accuracy}.`;
    warnings.push({ code: "tolerance-missed", message });
  }
  return warnings;
}

/** The fit with the least error, and any others from better to worse. */
export function ranked<F extends { alternatives?: F[] }>(fits: readonly F[], errorOf: (fit: F) => number): F {
  const [best, ...alternatives] = fits.toSorted((a, b) => errorOf(a) - errorOf(b));
  return alternatives.length > 0 ? { ...best, alternatives } : best;
}
