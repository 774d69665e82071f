import * as z from "zod";
import { StrikewaveError } from "../validation/errors.js";
import {
  AMOUNT,
  mustBe,
  NON_NEGATIVE,
  numberIn,
  oneOf,
  parse,
  record,
  reshaped,
  typeReader,
} from "../validation/fields.js";
import { checkDates, type Dates, parseDates } from "./dates.js";

const OPTION_TYPES = ["european", "digital", "american", "bermudan", "barrier"] as const;
export const CONTRACT_TYPES = [...OPTION_TYPES, "touch", "cds"] as const;
/** The one type that is on several assets. basket.ts reads its terms. */
export const BASKET = "basket";

export type ContractType = (typeof CONTRACT_TYPES)[number];

/** At least one of the two levels. A date finds a level touched if the spot is at or beyond it. */
export interface Levels {
  lower?: number;
  upper?: number;
  /** It was touched before today, and anything due at the hit was paid. */
  touched?: boolean;
}

interface Defaultable {
  /** Under a model with default: it then pays `nothing`, the usual choice, or runs on to its `payoff` with the spot at 0. */
  onDefault?: "nothing" | "payoff";
}

/** An option without its strike and maturity, as a grid takes it. A digital pays 1. Only a barrier has levels. */
export interface GridContract extends Levels, Defaultable {
  type: (typeof OPTION_TYPES)[number];
  right: "call" | "put";
  /** A Bermudan can be exercised on these, and at maturity. A barrier is watched on them. No other type takes them. */
  dates?: Dates;
  /** A barrier needs it. */
  knock?: "out" | "in";
  /** Paid in place of a barrier option that is knocked out, or is never knocked in. */
  rebate?: number;
  rebateAt?: "maturity" | "hit";
}

interface Unstruck {
  dates: Dates;
  right?: undefined;
  strike?: undefined;
}

/** Pays 1 if a date finds a level touched. */
export interface TouchTerms extends Unstruck, Levels, Defaultable {
  type: "touch";
  payAt?: "maturity" | "hit";
}

/** The buyer's side of a unit notional. Default is the first date with the spot at or below the barrier. */
export interface CdsTerms extends Unstruck {
  type: "cds";
  recovery: number;
  barrier: number;
  /** A decimal, paid continuously. */
  spread?: number;
  /** The barrier at time t is `barrier` × exp(`barrierGrowth` × t). */
  barrierGrowth?: number;
  /** A model's own default takes the spot to 0, and so below the barrier. */
  onDefault?: "payoff";
}

interface Dated {
  /** In years. */
  maturity: number;
}

export interface Contract extends GridContract, Dated {
  strike: number;
}

export type TouchContract = TouchTerms & Dated;
export type CdsContract = CdsTerms & Dated;
export type AnyGridContract = GridContract | TouchTerms | CdsTerms;
export type AnyContract = Contract | TouchContract | CdsContract;

/** As for a spot: discounted amounts stay far from overflow. */
const LARGEST_AMOUNT = 1e100;
const LARGEST_GROWTH = 100;

const type = oneOf(CONTRACT_TYPES);
const right = oneOf(["call", "put"]);
const dates = z.unknown().optional();
const timing = oneOf(["maturity", "hit"]).optional();
const onDefault = oneOf(["nothing", "payoff"]).optional();
const amount = numberIn({ atLeast: 0, atMost: LARGEST_AMOUNT }).optional();
const levels = {
  lower: AMOUNT.optional(),
  upper: AMOUNT.optional(),
  touched: z.boolean(mustBe("true or false")).optional(),
};

const FIELDS: Record<ContractType, z.ZodRawShape> = {
  european: { right, onDefault },
  digital: { right, onDefault },
  american: { right, onDefault },
  bermudan: { right, dates, onDefault },
  barrier: { right, dates, knock: oneOf(["out", "in"]), ...levels, rebate: amount, rebateAt: timing, onDefault },
  touch: { dates, ...levels, payAt: timing, onDefault },
  cds: {
    dates,
    recovery: numberIn({ atLeast: 0, atMost: 1 }),
    barrier: AMOUNT,
    spread: amount,
    barrierGrowth: numberIn({ atLeast: -LARGEST_GROWTH, atMost: LARGEST_GROWTH }).optional(),
    onDefault: oneOf(["payoff"]).optional(),
  },
};

export const readContractType: (input: unknown, root: string) => ContractType | typeof BASKET = typeReader([
  ...CONTRACT_TYPES,
  BASKET,
]);
export const CONTRACT_SCHEMAS: Record<string, Record<"grid" | "trade", z.ZodObject>> = Object.fromEntries(
  CONTRACT_TYPES.map((name) => {
    const place = { ...(hasStrike(name) && { strike: AMOUNT }), maturity: numberIn(NON_NEGATIVE) };
    return [name, { grid: record({ type, ...FIELDS[name] }), trade: record({ type, ...FIELDS[name], ...place }) }];
  }),
);

function checkLevels({ lower, upper }: Levels): void {
  if (lower === undefined && upper === undefined) {
    throw new StrikewaveError("invalid", "contract must have a barrier level: lower, upper or both.");
  }
  if (lower !== undefined && upper !== undefined && lower >= upper) {
    throw new StrikewaveError("invalid", `contract.lower must be below contract.upper, ${upper}; got ${lower}.`);
  }
}

function parseAs<Parsed extends AnyGridContract>(use: "grid" | "trade", input: unknown): Parsed {
  const name = readContractType(input, "contract");
  if (name === BASKET) throw new StrikewaveError("unsupported", "contract: a basket cannot be used here.");
  const contract = parse(CONTRACT_SCHEMAS[name][use] as z.ZodType, input, "contract") as Parsed;
  if ("lower" in FIELDS[name]) checkLevels(contract as Levels);
  if ("dates" in FIELDS[name]) contract.dates = parseDates(contract.dates);
  return contract;
}

export function parseContract(input: unknown): AnyContract {
  const contract = parseAs<AnyContract>("trade", reshaped(input));
  if (contract.dates) checkDates(contract.dates, contract.maturity);
  return contract;
}

export function parseGridContract(input: unknown): AnyGridContract {
  return parseAs("grid", input);
}

export function hasStrike(type: ContractType): boolean {
  return type !== "touch" && type !== "cds";
}

export function isExercisable(type: ContractType): boolean {
  return type === "american" || type === "bermudan";
}

export function hasBarrier(type: ContractType): boolean {
  return type === "barrier" || !hasStrike(type);
}
