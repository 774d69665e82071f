import { type ContractType, isExercisable } from "../contracts/contract.js";
import { adjoint } from "../methods/adjoint/adjoint.js";
import type { BarrierGoal } from "../methods/barrier/leg.js";
import type { SweepName } from "../methods/barrier/mesh.js";
import { forOptions } from "../methods/barrier/option-goal.js";
import { sweeps } from "../methods/barrier/sweeps.js";
import { carrMadan } from "../methods/carr-madan/carr-madan.js";
import { sinhByJumpCount } from "../methods/contour/by-jump-count.js";
import { parabolic, sinh } from "../methods/contour/contour.js";
import { type InductionName, induction } from "../methods/exercise/inductions.js";
import { fastVg } from "../methods/fast-vg/fast-vg.js";
import type { InductionGoal } from "../methods/induction/goal.js";
import type { Ledger } from "../methods/ledger.js";
import { barrierChain, optionChain } from "../methods/markov-chain/markov-chain.js";
import type { Aim, Goal, Method } from "../methods/method.js";
import { cos, midpoint } from "../methods/series/series.js";
import { isFixed } from "./fixed-settings.js";
import type { MethodChoice, MethodName } from "./options.js";
import type { Route } from "./routing.js";

export const EUROPEAN_METHODS: readonly Method<Ledger>[] = [cos, carrMadan, parabolic, sinh, fastVg, midpoint];
/** About where a series comes to cost more than a contour, and a contour more than the longest series. */
const MOST_CHEAP_TERMS = 2 ** 11;
const MOST_CHEAP_NODES = 2 ** 12;

export interface Step<G extends Aim> {
  method: Method<G>;
  mostTerms: number;
  isLastResort: boolean;
}

/** The methods to try on a back end, in order. `isLast` says that no more accurate back end follows. */
export type Steps<G extends Aim> = (isLast: boolean) => Step<G>[];

export const cheapSeries: Step<Ledger> = { method: midpoint, mostTerms: MOST_CHEAP_TERMS, isLastResort: false };

const cheapContour: Step<Goal> = { method: sinh, mostTerms: MOST_CHEAP_NODES, isLastResort: false };

const byJumpCount: Step<Goal> = { ...cheapContour, method: sinhByJumpCount };

/** WebGL sums only COS. */
const automatic =
  ({ choice }: Route): Steps<Ledger> =>
  (isLast) => [
    choice === "webgl" ? { ...cheapSeries, method: cos } : cheapSeries,
    cheapContour,
    ...(isLast ? [byJumpCount, { method: cos, mostTerms: Infinity, isLastResort: true }] : []),
  ];

export function stepsForPrices(name: MethodName, route: Route): Steps<Ledger> {
  const method = EUROPEAN_METHODS.find((candidate) => candidate.name === name);
  if (!method) return automatic(route);
  return (isLast) => [
    { method, mostTerms: Infinity, isLastResort: isLast },
    ...(isLast && method === sinh ? [byJumpCount] : []),
  ];
}

/** What a named method cannot give of a Greek comes from a contour. A Greek that misses its bound is no use. */
export function stepsForGreeks(name: MethodName, route: Route): Steps<Ledger> {
  const fallback = name === "auto" || name === sinh.name ? [] : [cheapContour];
  return (isLast) =>
    [...stepsForPrices(name, route)(isLast), ...fallback].map((step) => ({ ...step, isLastResort: false }));
}

export const stepsForRoughPrices: Steps<Ledger> = () => [cheapSeries, cheapContour];

export const stepsForWings: Steps<Goal> = (isLast) => [
  cheapContour,
  ...(isLast ? [byJumpCount, { ...cheapContour, mostTerms: Infinity }] : []),
];

export const [MARKOV_CHAIN, ADJOINT] = ["markov-chain", "adjoint"] as const;

export const INDUCTIONS: readonly string[] = ["cos", "hilbert", "conv"] satisfies InductionName[];
/** A date costs Hilbert and COS the same for each term, and CONV more for the same accuracy. The shorter period wins. */
const AUTOMATIC_INDUCTIONS = [induction("hilbert", { yieldsToCos: true }), induction("cos")];

export function stepsForExercise(choice: MethodChoice, isPrice: boolean): Steps<InductionGoal> {
  const { name, discretisation, ...grid } = choice;
  const options = { discretisation, ...(isFixed(choice) && { fixed: grid }) };
  const named = INDUCTIONS.includes(name) ? [induction(name as InductionName, options)] : [];
  const methods = name === "auto" ? AUTOMATIC_INDUCTIONS : named;
  return (isLast) => methods.map((method) => ({ method, mostTerms: Infinity, isLastResort: isLast && isPrice }));
}

export const SWEEPS: readonly string[] = ["cos", "hilbert", "conv", "polynomial"] satisfies SweepName[];
/** A trade may ask for ten Greeks, so each gets only this share of the limit on work. */
const GREEK_WORK_SHARE = 1 / 4;

function alone<G extends Aim>(method: Method<G>, isPrice: boolean): Steps<G> {
  return (isLast) => [{ method, mostTerms: Infinity, isLastResort: isLast && isPrice }];
}

/** A barrier's jump costs polynomials far less than it does a series. */
export function stepsForBarriers(choice: MethodChoice, isPrice: boolean): Steps<BarrierGoal> {
  const { name, degree, ...fixed } = choice;
  const options = { degree, workShare: isPrice ? 1 : GREEK_WORK_SHARE, ...(isFixed(choice) && { fixed }) };
  return alone(sweeps(name === "auto" ? "polynomial" : (name as SweepName), options), isPrice);
}

/** One sweep forward serves every strike, where an induction serves one. Only a mirror keeps a put's value at a spot of 0. */
export function stepsForDrops(choice: MethodChoice, contract: ContractType, isPrice: boolean): Steps<InductionGoal> {
  if (isExercisable(contract) || choice.name === "cos") return alone(induction("cos"), isPrice);
  return alone(forOptions(sweeps("polynomial", { workShare: isPrice ? 1 : GREEK_WORK_SHARE })), isPrice);
}

/** For a model that is not Lévy. A chain has no rival there, so `auto` takes it. */
export function stepsForChain(choice: MethodChoice, isPrice: boolean): Steps<InductionGoal> {
  const { name, ...settings } = choice;
  const chain = optionChain(isPrice ? 1 : GREEK_WORK_SHARE);
  return alone(name === ADJOINT ? adjoint(settings, chain) : chain, isPrice);
}

export function stepsForBarrierChain(isPrice: boolean): Steps<BarrierGoal> {
  return alone(barrierChain(isPrice ? 1 : GREEK_WORK_SHARE), isPrice);
}

/** Whether even a European is to be priced as the Bermudan of one date. */
export function needsInduction(choice: MethodChoice): boolean {
  return choice.name === "hilbert" || choice.name === "conv" || isFixed(choice);
}

/** A fixed grid's value is the same in any precision, so only the best is used. */
export function routeOf(choice: MethodChoice, route: Route): Route {
  return choice.name === fastVg.name || isFixed(choice) ? { ...route, tiers: route.tiers.slice(-1) } : route;
}
