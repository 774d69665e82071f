// What the view asks of the worker, and the grids that answer it.

import { hasBarrier, hasStrike, isExercisable } from "../../contracts/contract.js";
import { hasVariance } from "../../models/catalogue.js";
import { GREEKS, type OutputName } from "../../outputs/columns.js";
import type { AnyGridRequest } from "../../scheduler/grid-request.js";
import type { BackendChoice } from "../../scheduler/routing.js";
import type { AnyTrade } from "../../scheduler/trade.js";
import { rounded } from "../../tables/values.js";
import { evenly } from "../../verify/workloads.js";

export const QUANTITIES = ["price", ...GREEKS, "impliedVol", "parSpread"] as const;
export type Quantity = (typeof QUANTITIES)[number];

export interface Question {
  /** The same for equal questions, and for their copies from the worker. */
  key: string;
  trade: AnyTrade;
  tolerance?: number;
  device: BackendChoice;
  /** What the surface shows. */
  quantity: Quantity;
}

export type Axis = [first: number, last: number, count: number];

/** A grid request with its axes in short, as the matching code prints them. */
export interface Plan extends Pick<AnyGridRequest, "models" | "market" | "contract"> {
  maturities: Axis;
  strikes?: Axis;
  outputs: OutputName[];
}

/** An expired trade still gets plots. */
const SHORTEST_HORIZON = 1 / 52;
const [LEAST_REACH, REACH_IN_A_YEAR, MOST_REACH] = [0.05, 0.4, 0.8];

const short = (value: number): number => rounded(value, 4);

export function hasDates({ trade: { contract } }: Question): boolean {
  return isExercisable(contract.type) || hasBarrier(contract.type);
}

export function outputsFor({ quantity }: Question): OutputName[] {
  return quantity === "price" || quantity === "parSpread" ? [] : [quantity];
}

/** Wider for a longer maturity, and always as far as the trade's own strike. */
function strikeAxis({ market: { spot }, contract }: AnyTrade, count: number): Axis {
  const reach = Math.min(Math.max(REACH_IN_A_YEAR * Math.sqrt(contract.maturity), LEAST_REACH), MOST_REACH);
  const { strike = spot } = contract;
  return [short(Math.min(spot * (1 - reach), strike)), short(Math.max(spot * (1 + reach), strike)), count];
}

export function smilePlan({ trade }: Question): Plan {
  const horizon = Math.max(trade.contract.maturity, SHORTEST_HORIZON);
  return {
    models: [trade.model],
    market: trade.market,
    contract: { type: "european", right: "put" },
    maturities: [horizon / 2, 1.5 * horizon, 3],
    strikes: strikeAxis(trade, 81),
    outputs: ["impliedVol"],
  };
}

export function surfacePlan(question: Question): Plan {
  const { trade } = question;
  const { maturity, strike: _, ...contract } = trade.contract;
  const horizon = Math.max(maturity, SHORTEST_HORIZON);
  // With dates, each maturity is an induction of its own, and one in the variance too takes seconds.
  const [rows, columns] = hasDates(question) ? [hasVariance(trade.model.type) ? 5 : 15, 41] : [64, 128];
  return {
    models: [trade.model],
    market: trade.market,
    contract,
    maturities: [short(0.1 * horizon), short(1.5 * horizon), rows],
    ...(hasStrike(contract.type) && { strikes: strikeAxis(trade, columns) }),
    outputs: outputsFor(question),
  };
}

export function gridRequestOf({ maturities, strikes, outputs: _, ...rest }: Plan): AnyGridRequest {
  return { ...rest, maturities: evenly(...maturities), strikes: strikes && evenly(...strikes) } as AnyGridRequest;
}
