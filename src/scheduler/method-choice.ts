import { carrMadan } from "../methods/carr-madan/carr-madan.js";
import { sinhByJumpCount } from "../methods/contour/by-jump-count.js";
import { parabolic, sinh } from "../methods/contour/contour.js";
import { cos } from "../methods/cos/cos.js";
import { fastVg, isVarianceGamma } from "../methods/fast-vg/fast-vg.js";
import type { Ledger } from "../methods/ledger.js";
import type { Goal, Method } from "../methods/method.js";
import type { PreparedModel } from "../models/model.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import type { MethodName, Settings } from "./options.js";
import type { Route } from "./routing.js";

const METHODS: readonly Method<Ledger>[] = [cos, carrMadan, parabolic, sinh, fastVg];
/** About where a series comes to cost more than a contour, and a contour more than the longest series. */
const MOST_CHEAP_TERMS = 2 ** 11;
const MOST_CHEAP_NODES = 2 ** 12;

export interface Step<G extends Goal> {
  method: Method<G>;
  mostTerms: number;
  isLastResort: boolean;
}

/** The methods to try on a back end, in order. `isLast` says that no more accurate back end follows. */
export type Steps<G extends Goal> = (isLast: boolean) => Step<G>[];

export const cheapSeries: Step<Ledger> = { method: cos, mostTerms: MOST_CHEAP_TERMS, isLastResort: false };

const cheapContour: Step<Goal> = { method: sinh, mostTerms: MOST_CHEAP_NODES, isLastResort: false };

const byJumpCount: Step<Goal> = { ...cheapContour, method: sinhByJumpCount };

const automatic: Steps<Ledger> = (isLast) => [
  cheapSeries,
  cheapContour,
  ...(isLast ? [byJumpCount, { method: cos, mostTerms: Infinity, isLastResort: true }] : []),
];

export function stepsForPrices(name: MethodName): Steps<Ledger> {
  const method = METHODS.find((candidate) => candidate.name === name);
  if (!method) return automatic;
  return (isLast) => [
    { method, mostTerms: Infinity, isLastResort: isLast },
    ...(isLast && method === sinh ? [byJumpCount] : []),
  ];
}

/** What a named method cannot give of a Greek comes from a contour. A Greek that misses its bound is no use. */
export function stepsForGreeks(name: MethodName): Steps<Ledger> {
  const fallback = name === "auto" || name === sinh.name ? [] : [cheapContour];
  return (isLast) => [...stepsForPrices(name)(isLast), ...fallback].map((step) => ({ ...step, isLastResort: false }));
}

export const stepsForRoughPrices: Steps<Ledger> = () => [cheapSeries, cheapContour];

export const stepsForWings: Steps<Goal> = (isLast) => [
  cheapContour,
  ...(isLast ? [byJumpCount, { ...cheapContour, mostTerms: Infinity }] : []),
];

export function routeOf(name: MethodName, route: Route): Route {
  return name === fastVg.name ? { ...route, tiers: route.tiers.slice(-1) } : route;
}

const unsupported = (message: string): StrikewaveError => new StrikewaveError("unsupported", message);

/** Throws if the method cannot price this model on this route. */
export function checkMethod({ name, ...fixed }: Settings["method"], model: PreparedModel, route: Route): void {
  if (name !== "auto" && !METHODS.some((method) => method.name === name)) {
    const names = METHODS.map((method) => method.name).join(", ");
    throw unsupported(`The method ${name} does not price Europeans or digitals; use auto, ${names}.`);
  }
  for (const setting in fixed) {
    const message = `options.method: fixed settings such as ${describe(setting)} are not supported by this release.`;
    throw unsupported(`${message} The tolerance decides the range and the terms.`);
  }
  if (name !== fastVg.name) return;
  if (route.choice === "gpu")
    throw unsupported("The method fast-vg runs on the CPU only; use the back end auto or cpu.");
  if (!isVarianceGamma(model))
    throw unsupported("The method fast-vg prices only vg, and cgmy with Y = 0 and no sigma.");
}
