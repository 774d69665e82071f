import * as z from "zod";
import { warnOfBarrier } from "../contracts/barrier.js";
import {
  type AnyGridContract,
  type CdsTerms,
  type GridContract,
  hasStrike,
  parseGridContract,
  type TouchTerms,
} from "../contracts/contract.js";
import { checkDates, type Dates, datesUpTo } from "../contracts/dates.js";
import { type Horizon, horizonAt, type Market, parseMarket } from "../market/market.js";
import { StrikeTable } from "../methods/slice.js";
import type { Model } from "../models/catalogue.js";
import type { AnyModel } from "../models/define-model.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { AMOUNT, isObject, listOf, mustBe, NON_NEGATIVE, numberIn, parse, record } from "../validation/fields.js";
import type { AnyTrade } from "./trade.js";

export interface GridRequest<M extends AnyModel = Model> {
  models: readonly M[];
  market: Market;
  contract: GridContract;
  maturities: readonly number[] | Float64Array;
  strikes: readonly number[] | Float64Array;
}

/** Touches and CDS have one cell for each model and maturity. */
export interface UnstruckGridRequest<M extends AnyModel = Model> extends Omit<GridRequest<M>, "contract" | "strikes"> {
  contract: TouchTerms | CdsTerms;
  strikes?: undefined;
}

export type AnyGridRequest = GridRequest<AnyModel> | UnstruckGridRequest<AnyModel>;

/** What every model of a grid is priced at. */
export interface Surface {
  contract: AnyGridContract;
  market: Market;
  horizons: Horizon[];
  strikes: StrikeTable;
}

const MOST_CELLS = 2 ** 27;
/** As a book, each cell takes several objects. */
export const MOST_TRADES = 2 ** 20;

export const requestSchema = record({
  models: z.array(z.unknown(), mustBe("a list of models")),
  market: z.unknown().optional(),
  contract: z.unknown().optional(),
  maturities: listOf(numberIn(NON_NEGATIVE)),
  strikes: z.unknown().optional(),
});
export const strikesSchema = listOf(AMOUNT);
const noStrikesSchema = z.undefined(mustBe("left out for a touch or a CDS"));

/** An axis that is left out has one cell. One that is no list is refused later. */
function lengthOf(axis: unknown): number {
  return Array.isArray(axis) || ArrayBuffer.isView(axis) ? ((axis as ArrayLike<unknown>).length ?? 1) : 1;
}

/** A request's models and maturities, with its other parts left unchecked. */
export function parseAxes(input: unknown, mostCells: number): z.infer<typeof requestSchema> {
  // By lengths alone, since checking an axis copies it.
  if (isObject(input)) checkCellCount([input.models, input.maturities, input.strikes].map(lengthOf), mostCells);
  return parse(requestSchema, input, "grid");
}

export function parseStrikes(input: unknown): number[] {
  return parse(strikesSchema, input, "grid.strikes");
}

export function checkCellCount(shape: readonly number[], mostCells: number): void {
  if (shape.reduce((cells, size) => cells * size, 1) <= mostCells) return;
  throw new StrikewaveError(
    "limit",
    `This grid may have at most ${mostCells} cells; got ${shape.join(" × ")}. Split it.`,
  );
}

export function parseRequest(
  input: unknown,
  warnings: Warning[],
  mostCells: number = MOST_CELLS,
): { models: unknown[]; surface: Surface } {
  const request = parseAxes(input, mostCells);
  const market = parseMarket(request.market, warnings);
  const contract = parseGridContract(request.contract);
  warnOfBarrier(contract, market, warnings);
  const schema = hasStrike(contract.type) ? strikesSchema : noStrikesSchema;
  const strikes = parse<number[] | undefined>(schema, request.strikes, "grid.strikes") ?? [market.spot];
  const { models, maturities } = request;
  for (const maturity of maturities) if (contract.dates) checkDates(datesUpTo(contract.dates, maturity), maturity);
  const horizons = maturities.map((maturity) => horizonAt(market, maturity));
  const table = new StrikeTable(strikes.length);
  for (const [index, strike] of strikes.entries()) table.set(index, strike, market.spot, contract);
  return { models, surface: { contract, market, horizons, strikes: table } };
}

/** A grid's cells as a book, in the same order. */
export function tradesOfGrid(request: AnyGridRequest): AnyTrade[] {
  return tradesOfCheckedGrid(request, parseRequest(request, [], MOST_TRADES).surface.contract.dates);
}

/** `dates` are the request's, as they were parsed. */
export function tradesOfCheckedGrid(request: AnyGridRequest, dates: Dates | undefined): AnyTrade[] {
  const { models, market, contract, maturities, strikes = [undefined] } = request;
  return models.flatMap((model, index) =>
    [...maturities].flatMap((maturity) =>
      [...strikes].map((strike) => {
        return {
          id: `model ${index}, ${strike ?? contract.type} at ${maturity}y`,
          model,
          market,
          contract: {
            ...contract,
            ...(strike && { strike }),
            maturity,
            ...(dates && { dates: datesUpTo(dates, maturity) }),
          },
        } as AnyTrade;
      }),
    ),
  );
}
