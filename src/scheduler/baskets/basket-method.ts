import * as z from "zod";
import { BASKET } from "../../contracts/contract.js";
import { countOf } from "../../contracts/dates.js";
import type { Basket } from "../../methods/basket/terms.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe, mustBe, parse } from "../../validation/fields.js";
import { NOT_FOR_WEBGL } from "../method-check.js";
import type { MethodChoice } from "../options.js";
import type { Route } from "../routing.js";

export const BASKET_METHOD = "conv";

const ROOT = "options.method";
const [FEWEST_NODES, MOST_NODES] = [8, 256];
/** What every back end can hold, and do in seconds. A European's lattice is summed as it is made. */
const [MOST_STORED, MOST_NODE_DATES] = [2 ** 24, 2 ** 28];

const allowedNodes = mustBe(`a whole number from ${FEWEST_NODES} to ${MOST_NODES}, for a basket`);
const nodesSchema = z
  .number(allowedNodes)
  .refine((n) => Number.isInteger(n) && n >= FEWEST_NODES && n <= MOST_NODES, allowedNodes);

/** Throws if this is no way to price this basket. */
export function checkBasketMethod(
  { name, N, ...others }: MethodChoice,
  { model, contract }: Basket,
  route: Route,
): void {
  if (route.choice === "webgl") throw new StrikewaveError("unsupported", NOT_FOR_WEBGL);
  if (name !== "auto" && name !== BASKET_METHOD) {
    throw new StrikewaveError(
      "unsupported",
      `The method ${name} does not price the contract ${BASKET}; use auto, ${BASKET_METHOD}.`,
    );
  }
  const [setting] = [...Object.keys(others), ...(name === "auto" && N !== undefined ? ["N"] : [])];
  if (setting !== undefined) {
    const message = `${ROOT}: a basket takes only the setting N, with ${BASKET_METHOD}; got ${describe(setting)} with ${name}.`;
    throw new StrikewaveError("unsupported", message);
  }
  if (N === undefined) return;
  const assets = model.sigma.length;
  const [nodes, dates] = [
    parse(nodesSchema, N, `${ROOT}.N`) ** assets,
    Math.max(countOf(contract.dates ?? 1, contract.maturity), 1),
  ];
  if (nodes * dates <= MOST_NODE_DATES && (nodes <= MOST_STORED || contract.dates === undefined)) return;
  const allowed = `N^assets may be at most ${MOST_STORED} for a Bermudan, and N^assets × the dates at most ${MOST_NODE_DATES}`;
  throw new StrikewaveError("limit", `${ROOT}: ${allowed}; got ${N}^${assets} × ${dates}.`);
}
