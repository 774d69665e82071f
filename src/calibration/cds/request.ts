import * as z from "zod";
import { type CdsCurve, type CdsQuotes, isCurve, parseCurve, spreadWarnings } from "../../chains/cds/curve.js";
import type { CdsTerms } from "../../contracts/contract.js";
import { parseDates } from "../../contracts/dates.js";
import { type Market, parseMarket } from "../../market/market.js";
import type { ModelType, Values } from "../../models/model-type.js";
import { rounded, tidied } from "../../tables/values.js";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import { AMOUNT, ANY_NUMBER, isObject, mustBe, numberIn, oneOf, parse, record } from "../../validation/fields.js";
import { typesSchema, wantedTypes } from "../chain/request.js";
import type { CurveSettings } from "../options.js";

/** The terms that every maturity of a curve shares. It can be a grid's `contract`. */
export type CurveContract = Omit<CdsTerms, "spread" | "right" | "strike">;

export type CdsCalibrateRequest<Type extends string = string> = {
  /** A Lévy type, or several to compare. */
  model: Type | readonly Type[];
  /** By default the spot is 100 and the rate 0. */
  market?: Partial<Market>;
  /** By default the recovery is 0.4, the barrier is recovery × spot, and the dates are weekly. */
  contract?: Partial<CurveContract>;
} & ({ curve: CdsQuotes } | { chain: CdsQuotes });

/** What is fitted, with every default filled in. */
export interface CurveTask {
  curve: CdsCurve;
  market: Market;
  contract: CurveContract;
}

const [USUAL_SPOT, USUAL_RECOVERY] = [100, 0.4];
const WEEKLY = { perYear: 52 };

const requestSchema = record({
  model: typesSchema,
  curve: z.unknown().optional(),
  chain: z.unknown().optional(),
  market: z.looseObject({}, mustBe("an object with spot, rate or dividendYield")).default({}),
  contract: z.unknown().default({}),
});
export const contractSchema = record({
  type: oneOf(["cds"]).default("cds"),
  recovery: numberIn({ atLeast: 0, below: 1 }).default(USUAL_RECOVERY),
  barrier: AMOUNT.optional(),
  dates: z.unknown().default(WEEKLY),
  barrierGrowth: numberIn(ANY_NUMBER).optional(),
});

export function isCurveRequest(request: unknown): boolean {
  return isObject(request) && (request.curve !== undefined || isCurve(request.chain));
}

function contractOf(input: unknown, spot: number): CurveContract {
  const {
    type,
    recovery,
    dates,
    barrierGrowth,
    barrier = tidied(recovery * spot),
  } = parse(contractSchema, input, "contract");
  if (barrier === 0) {
    throw new StrikewaveError(
      "invalid",
      "contract.barrier must be given with a recovery of 0: its default is recovery × spot.",
    );
  }
  if (barrier >= spot) {
    throw new StrikewaveError("invalid", `contract.barrier must be below the spot, ${spot}; got ${barrier}.`);
  }
  return { type, recovery, barrier, dates: parseDates(dates), ...(barrierGrowth !== undefined && { barrierGrowth }) };
}

function checkLevy({ definition }: ModelType): void {
  if (definition.levy) return;
  const allowed = "a Lévy type, such as black-scholes, merton, kou, vg, nig or cgmy";
  throw new StrikewaveError("unsupported", `model must be ${allowed}, to fit a CDS curve; got ${definition.type}.`);
}

export function parseCurveRequest(
  input: unknown,
  settings: CurveSettings,
): { task: CurveTask; wanted: Map<ModelType, Values>; warnings: Warning[] } {
  const request = parse(requestSchema, input, "request");
  if (request.curve !== undefined && request.chain !== undefined) {
    throw new StrikewaveError("invalid", "request must have either curve or chain, and not both.");
  }
  const wanted = wantedTypes(request.model, settings);
  for (const type of wanted.keys()) checkLevy(type);
  const root = request.curve === undefined ? "chain" : "curve";
  const curve = parseCurve(request[root], root);
  const warnings = [...(curve.warnings ?? []), ...spreadWarnings(curve)];
  const { spot = USUAL_SPOT, rate = 0, ...rest } = request.market;
  const market = parseMarket({ spot, rate, ...rest }, warnings);
  if (market.dividends?.length) {
    throw new StrikewaveError("unsupported", "market.dividends: a fit to a CDS curve takes none; use dividendYield.");
  }
  const contract = contractOf(request.contract, market.spot);

  if (request.market.rate === undefined) {
    warnings.push({ code: "assumed-rate", message: "No rate was given, so it is taken as 0." });
  }
  if (request.market.spot === undefined && isObject(request.contract) && request.contract.barrier !== undefined) {
    const share = `${rounded((100 * contract.barrier) / USUAL_SPOT)}%`;
    const message = `No spot was given, so it is taken as ${USUAL_SPOT}, of which the barrier is ${share}.`;
    warnings.push({ code: "assumed-spot", message });
  }
  return { task: { curve, market, contract }, wanted, warnings };
}
