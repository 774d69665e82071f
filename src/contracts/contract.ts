import { AMOUNT, NON_NEGATIVE, numberIn, oneOf, parse, record, typeReader } from "../validation/fields.js";

const CONTRACT_TYPES = ["european", "digital"] as const;
/** Reserved names, which are refused as `unsupported` rather than as misspelt. */
const PLANNED_CONTRACTS = ["american", "bermudan", "barrier", "touch", "cds", "basket"];

export type ContractType = (typeof CONTRACT_TYPES)[number];

/** A contract without its strike and maturity, as a grid takes it. A digital pays 1. */
export interface GridContract {
  type: ContractType;
  right: "call" | "put";
}

export interface Contract extends GridContract {
  strike: number;
  /** In years. */
  maturity: number;
}

const readType = typeReader(CONTRACT_TYPES, PLANNED_CONTRACTS);
const terms = { type: oneOf(CONTRACT_TYPES), right: oneOf(["call", "put"]) };
const gridContractSchema = record(terms);
const contractSchema = record({ ...terms, strike: AMOUNT, maturity: numberIn(NON_NEGATIVE) });

export function parseContract(input: unknown): Contract {
  readType(input, "contract");
  return parse(contractSchema, input, "contract");
}

export function parseGridContract(input: unknown): GridContract {
  readType(input, "contract");
  return parse(gridContractSchema, input, "contract");
}
