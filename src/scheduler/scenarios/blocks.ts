// Applies scenarios to families. What comes out is shared by many cells, and is made only as it is needed.

import { shifted } from "../../market/curve.js";
import { hasDrops } from "../../market/dividends.js";
import { parseMarket } from "../../market/market.js";
import { groupBy } from "../../math/statistics.js";
import { inBatches } from "../../methods/batches.js";
import { MOST_STRIKES } from "../../methods/slice.js";
import { type PricingError, toPricingError, type Warning } from "../../validation/errors.js";
import { AMOUNT, parse } from "../../validation/fields.js";
import { isDated } from "../dated-terms.js";
import { checkMethod } from "../method-check.js";
import type { MethodChoice } from "../options.js";
import type { Route } from "../routing.js";
import { type CheckedTrade, joinTrade, type TradeParts } from "../trade.js";
import { agedContract, agedDividends } from "./ageing.js";
import type { Family } from "./families.js";
import { onceShifted, type PlacedScenario, type Shifts } from "./scenario.js";
import { shiftedModel } from "./shift-model.js";

/** A family's cells under some scenarios, which run through the scenarios for each trade in turn. */
export interface Span {
  family: Family;
  scenarios: readonly PlacedScenario[];
}

export interface Block extends Span {
  /** The family's first trade, shifted. */
  trade: CheckedTrade;
  /** The trade has its spot unshifted, and each scenario's factor divides the strikes instead. */
  sharesSpots: boolean;
  error?: undefined;
}

export interface Refusal extends Span {
  error: PricingError;
}

export function cellsOf({ family, scenarios }: Span): number {
  return family.positions.length * scenarios.length;
}

/** Spots and factors within this multiple of 1 leave a scaled strike or Greek far from overflow. */
const MODEST = 1e20;
const isModest = (value: number): boolean => value > 1 / MODEST && value < MODEST;

/** Gathers scenarios that differ only in their spot factor. */
function bySpot(scenarios: readonly PlacedScenario[]): PlacedScenario[][] {
  const keyOf = ({ shifts }: PlacedScenario): string =>
    JSON.stringify({ ...shifts, spotFactor: isModest(shifts.spotFactor) });
  return [...groupBy(scenarios, keyOf).values()].flatMap((alike) => [...inBatches(alike, [MOST_STRIKES], () => [1])]);
}

/** With every shift but the spot's. */
function shiftedParts({ model, market, contract }: CheckedTrade, shifts: Shifts): TradeParts {
  const warnings: Warning[] = [];
  const moved = {
    ...market,
    rate: shifted(market.rate, shifts.rateShift),
    ...(market.dividends && { dividends: agedDividends(market.dividends, contract, shifts.timeShift) }),
  };
  return {
    model: shiftedModel(model, shifts, warnings),
    market: onceShifted(() => parseMarket(moved, warnings)),
    contract: agedContract(contract, shifts.timeShift),
    warnings,
  };
}

function atSpot({ model, market, contract, warnings }: TradeParts, factor: number): CheckedTrade {
  return onceShifted(() => {
    const spot = parse(AMOUNT, market.spot * factor, "market.spot");
    return joinTrade({ model, market: { ...market, spot }, contract, warnings: [...warnings] });
  });
}

/** Whether the price scales with spot and strike together. A payoff does, but a digital's must not round its strike. */
function isHomogeneous({ model, market, contract }: TradeParts, method: MethodChoice): boolean {
  const kind = { contract: contract.type, model: model.type.definition, hasDrops: hasDrops(market, contract.maturity) };
  return contract.maturity > 0 && !isDated(kind, method) && isModest(market.spot);
}

function* blocksOfSpan(span: Span, method: MethodChoice, route: Route): Generator<Block | Refusal> {
  const { family, scenarios: alike } = span;
  let parts: TradeParts;
  try {
    parts = shiftedParts(family.trade, alike[0].shifts);
  } catch (error) {
    yield { ...span, error: toPricingError(error) };
    return;
  }
  const sharesSpots = isHomogeneous(parts, method) && isModest(alike[0].shifts.spotFactor);
  const blockOf = (scenarios: Span["scenarios"]): Block | Refusal => {
    try {
      const trade = atSpot(parts, sharesSpots ? 1 : scenarios[0].shifts.spotFactor);
      checkMethod(method, trade.model, { ...trade, horizons: [trade.horizon] }, route);
      return { family, scenarios, trade, sharesSpots };
    } catch (error) {
      return { family, scenarios, error: toPricingError(error) };
    }
  };
  if (sharesSpots) yield blockOf(alike);
  else for (const scenario of alike) yield blockOf([scenario]);
}

export function* blocksOf(
  families: readonly Family[],
  scenarios: readonly PlacedScenario[],
  method: MethodChoice,
  route: Route,
): Generator<Block | Refusal> {
  const sets = bySpot(scenarios);
  for (const family of families) {
    for (const alike of sets) yield* blocksOfSpan({ family, scenarios: alike }, method, route);
  }
}
