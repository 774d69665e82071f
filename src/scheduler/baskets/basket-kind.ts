// Tells baskets from other input. The code for them is loaded only when one comes, so that other programs start sooner.

import { BASKET } from "../../contracts/contract.js";
import { MULTI_BLACK_SCHOLES } from "../../models/catalogue.js";
import { isObject } from "../../validation/fields.js";

function hasType(input: unknown, type: string): boolean {
  return isObject(input) && input.type === type;
}

/** Whether its model or its contract is for several assets. If only one of them is, checking it says so. */
export function isBasketTrade(input: unknown): input is Record<string, unknown> {
  return isObject(input) && (hasType(input.contract, BASKET) || hasType(input.model, MULTI_BLACK_SCHOLES));
}

/** A request with a list of spots and only basket models is taken for one too, so that its contract is named as the fault. */
export function isBasketRequest(input: unknown): boolean {
  if (!isObject(input)) return false;
  const { contract, models, market } = input;
  if (hasType(contract, BASKET)) return true;
  const hasSpots = isObject(market) && Array.isArray(market.spot);
  return hasSpots && Array.isArray(models) && models.some((model) => hasType(model, MULTI_BLACK_SCHOLES));
}
