import { z } from "zod";
import { AMOUNT, NON_NEGATIVE, numberIn, oneOf, parse, record, typeReader } from "../validation/fields.js";
import { checkDates, type Dates, parseDates } from "./dates.js";

const CONTRACT_TYPES = ["european", "digital", "american", "bermudan"] as const;
/** Reserved names, which are refused as `unsupported` rather than as misspelt. */
const PLANNED_CONTRACTS = ["barrier", "touch", "cds", "basket"];

export type ContractType = (typeof CONTRACT_TYPES)[number];

/** A contract without its strike and maturity, as a grid takes it. A digital pays 1. */
export interface GridContract {
  type: ContractType;
  right: "call" | "put";
  /** A Bermudan needs them, and no other type takes them. It can be exercised on these, and at maturity. */
  dates?: Dates;
}

export interface Contract extends GridContract {
  strike: number;
  /** In years. */
  maturity: number;
}

const readType = typeReader(CONTRACT_TYPES, PLANNED_CONTRACTS);
const terms = { type: oneOf(CONTRACT_TYPES), right: oneOf(["call", "put"]) };
const place = { strike: AMOUNT, maturity: numberIn(NON_NEGATIVE) };
const dated = { dates: z.unknown().optional() };
const gridSchemas = { plain: record(terms), dated: record({ ...terms, ...dated }) };
const schemas = { plain: record({ ...terms, ...place }), dated: record({ ...terms, ...place, ...dated }) };

export function parseContract(input: unknown): Contract {
  if (readType(input, "contract") !== "bermudan") return parse(schemas.plain, input, "contract");
  const contract = parse(schemas.dated, input, "contract");
  const dates = parseDates(contract.dates);
  checkDates(dates, contract.maturity);
  return { ...contract, dates };
}

export function parseGridContract(input: unknown): GridContract {
  if (readType(input, "contract") !== "bermudan") return parse(gridSchemas.plain, input, "contract");
  const contract = parse(gridSchemas.dated, input, "contract");
  return { ...contract, dates: parseDates(contract.dates) };
}

export function isExercisable(type: ContractType): boolean {
  return type === "american" || type === "bermudan";
}
