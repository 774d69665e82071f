// Checks the two lists of a call. A fault in either costs only its own row or column.

import type { Stepwise } from "../../math/stepwise.js";
import { toPricingError, type Warning } from "../../validation/errors.js";
import { isObject } from "../../validation/fields.js";
import { isBasketTrade } from "../baskets/basket-kind.js";
import { checkTrade, idOf, warnOfNearKeys } from "../trade.js";
import type { BasketRows } from "./basket-rows.js";
import { Families, type Family } from "./families.js";
import { checkShiftedNames, type PlacedScenario, parseScenario, scenarioIdOf } from "./scenario.js";
import type { ScenarioGrid } from "./scenario-grid.js";

type TradeAxis = Pick<ScenarioGrid, "ids" | "errors" | "tradeWarnings">;
type ScenarioAxis = Pick<ScenarioGrid, "scenarioIds" | "scenarioErrors" | "scenarioWarnings">;

/** `parameters` are those of all the trades' models. */
export function* checkingTrades(
  trades: readonly unknown[],
  baskets: BasketRows | undefined,
): Stepwise<{ axis: TradeAxis; families: Family[]; parameters: Set<string> }> {
  const axis: TradeAxis = { ids: Array.from(trades, (trade) => idOf(trade).id), errors: {}, tradeWarnings: {} };
  const families = new Families();
  const nameLists = new Set<readonly string[]>();
  for (const [position, input] of trades.entries()) {
    yield;
    try {
      if (baskets && isBasketTrade(input)) nameLists.add(baskets.add(position, input));
      else {
        const trade = checkTrade(input);
        families.add(position, trade);
        nameLists.add(trade.model.type.names);
        if (trade.warnings.length === 0) continue;
      }
      // Any other warning is of a value, and is found again once that is shifted.
      const warnings: Warning[] = [];
      warnOfNearKeys(input as object, warnings);
      if (warnings.length > 0) axis.tradeWarnings[position] = warnings;
    } catch (error) {
      axis.errors[position] = toPricingError(error);
      // Or a shift that was meant for this trade would be refused for all the others.
      if (isObject(input) && isObject(input.model))
        nameLists.add(Object.keys(input.model).filter((key) => key !== "type"));
    }
  }
  return { axis, families: families.inOrder(), parameters: new Set([...nameLists].flat()) };
}

export function* checkingScenarios(
  inputs: readonly unknown[],
  parameters: ReadonlySet<string>,
): Stepwise<{ axis: ScenarioAxis; scenarios: PlacedScenario[] }> {
  const axis: ScenarioAxis = {
    scenarioIds: Array.from(inputs, scenarioIdOf),
    scenarioErrors: {},
    scenarioWarnings: {},
  };
  const scenarios: PlacedScenario[] = [];
  for (const [index, input] of inputs.entries()) {
    yield;
    const root = `scenarios[${index}]`;
    try {
      const warnings: Warning[] = [];
      const shifts = parseScenario(input, root, warnings);
      checkShiftedNames(shifts, root, parameters);
      if (warnings.length > 0) axis.scenarioWarnings[index] = warnings;
      scenarios.push({ index, shifts });
    } catch (error) {
      axis.scenarioErrors[index] = toPricingError(error);
    }
  }
  return { axis, scenarios };
}
