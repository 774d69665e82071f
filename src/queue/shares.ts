// Gathers the trades that one computation serves, and guesses its time. A wrong guess costs speed, and never accuracy.

import { hasBarrier, isExercisable } from "../contracts/contract.js";
import { countOf } from "../contracts/dates.js";
import { hasDrops } from "../market/dividends.js";
import { steadySpacing } from "../methods/exercise/study.js";
import type { CheckedBasket } from "../scheduler/baskets/basket-trade.js";
import { datedTermsOf, isDated } from "../scheduler/dated-terms.js";
import { type Settings, toleranceFor } from "../scheduler/options.js";
import type { Family } from "../scheduler/scenarios/families.js";
import type { CheckedTrade } from "../scheduler/trade.js";

/** In milliseconds on one core, under one scenario. */
interface Cost {
  /** For the computation, however many trades it serves. */
  once: number;
  /** For each of them. */
  each: number;
  /** Whether it also serves scenarios that differ only in their spot. */
  sharesSpots: boolean;
}

export interface Share extends Cost {
  /** In the caller's list. */
  positions: number[];
}

/** Rough costs on one core. They only size the parts. */
const MILLISECONDS = {
  cell: 0.002,
  slice: 0.02,
  inductionDate: 0.08,
  sweepDate: 0.04,
  leastDated: 1,
  fixedPoint: 1.5,
  american: 100,
  americanWithDrops: 30,
  localChain: 300,
  varianceChain: 700,
  /** For a date, by the number of assets. */
  basketDate: [0, 0, 3, 10, 30],
  /** To send a date of a list, a boundary or a survival curve. */
  sentDate: 0.002,
};

function sharingOf({ model, market, contract }: CheckedTrade, settings: Settings): Cost & { key: unknown[] } {
  const { definition } = model.type;
  const { type, right, maturity } = contract;
  const drops = hasDrops(market, maturity);
  if (!isDated({ contract: type, model: definition, hasDrops: drops }, settings.method)) {
    return { key: [type, market, maturity], once: MILLISECONDS.slice, each: MILLISECONDS.cell, sharesSpots: true };
  }
  const terms = datedTermsOf(contract, maturity, market);
  const { times, barrier } = terms;
  const sendsDates = Array.isArray(contract.dates) || settings.outputs.some((name) => /boundary|survival/.test(name));
  const each = MILLISECONDS.cell + (sendsDates ? times.length * MILLISECONDS.sentDate : 0);
  const usual = toleranceFor({ ...settings, tolerance: undefined }, type, definition.type, drops);
  const effort = Math.max(1, usual / (settings.tolerance ?? usual)) ** (1 / 3);
  const byDates = (perDate: number): number => effort * Math.max(MILLISECONDS.leastDated, perDate * times.length);
  const chain = effort * (definition.local ? MILLISECONDS.localChain : MILLISECONDS.varianceChain);
  const isChain = !definition.levy || !!definition.local;
  const rates = [market.rate, market.dividendYield];

  if (barrier && hasBarrier(type)) {
    const levels = [barrier.lower / market.spot, barrier.upper / market.spot, barrier.growth, times[0] ?? 0];
    const key = [terms.isCall, rates, levels.map((level) => level.toPrecision(8)), (drops || isChain) && market];
    return { key, once: isChain ? chain : byDates(MILLISECONDS.sweepDate), each, sharesSpots: false };
  }
  const alone = [market, { ...contract, strike: 0 }];
  if (isChain) return { key: alone, once: chain, each, sharesSpots: false };
  const induction = byDates(MILLISECONDS.inductionDate);
  if (drops && isExercisable(type)) {
    const ofStrike = type === "american" ? effort * MILLISECONDS.americanWithDrops : induction;
    return { key: alone, once: 0, each: each + ofStrike, sharesSpots: false };
  }
  if (drops) return { key: [type, right, market], once: 4 * induction, each, sharesSpots: false };
  const hasFixedPoint = definition.type === "black-scholes" && /auto|fixed-point/.test(settings.method.name);
  const american = hasFixedPoint ? MILLISECONDS.fixedPoint : effort * MILLISECONDS.american;
  const key = [type, right, rates, steadySpacing(terms) ?? times];
  return { key, once: type === "american" ? american : induction, each, sharesSpots: true };
}

/** An output costs about as much as the price. */
const passesOf = ({ outputs }: Settings): number => 1 + outputs.length;

export function sharesOf(families: readonly Family[], settings: Settings): Share[] {
  const shares = new Map<string, Share>();
  for (const { trade, positions } of families) {
    const { key, once, each, sharesSpots } = sharingOf(trade, settings);
    const name = JSON.stringify([trade.model.values, key]);
    const share = shares.get(name) ?? { positions: [], once: 0, each: 0, sharesSpots };
    shares.set(name, share);
    share.positions.push(...positions);
    share.once = Math.max(share.once, once * passesOf(settings));
    share.each = Math.max(share.each, each * passesOf(settings));
  }
  return [...shares.values()];
}

/** A basket shares nothing. */
export function shareOfBasket(position: number, { market, contract }: CheckedBasket, settings: Settings): Share {
  const dates = Math.max(1, countOf(contract.dates ?? 1, contract.maturity));
  const once = MILLISECONDS.basketDate[market.spot.length] * dates * passesOf(settings);
  return { positions: [position], once, each: 0, sharesSpots: false };
}
