// The fields of the view Price. Each is named by its path in the library's messages.

import { CONTRACT_TYPES, type ContractType, hasStrike } from "../../contracts/contract.js";
import { DEFINITIONS } from "../../models/catalogue.js";
import type { Search } from "../../models/definition.js";
import { rounded } from "../../tables/values.js";
import { BACKEND_NAMES } from "../format.js";
import { choicesOf, type FieldSpec } from "../parts/field.js";

export interface PriceField extends FieldSpec {
  path: string;
  start: string | number;
  /** Whose own value it keeps, where several models or contracts have a field of this path. */
  owner?: string;
}

/** A model's sliders cover where a fit to a market of this vol would look, and somewhat more. */
const TYPICAL_VOL = 0.3;
/** Where the middle of that is not what a reader expects. */
const FAMILIAR: Record<string, Record<string, number>> = {
  heston: { v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 },
  bates: { v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7, lambda: 0.3 },
};

function sliderOf({ bounds, usual: [low, high] }: Search): { range: [number, number]; start: number } {
  const start = rounded(low > 0 ? Math.sqrt(low * high) : (low + high) / 2, 2);
  const [least, most] =
    low > 0 ? [low / 16, Math.max(high, 4 * start)] : [low - (high - low) / 2, high + (high - low) / 2];
  return { range: [Math.max(least, bounds[0]), Math.min(most, bounds[1])], start };
}

export const MODEL_TYPE: PriceField = {
  path: "model.type",
  label: "model",
  choices: choicesOf(DEFINITIONS.map(({ type }) => type)),
  start: "heston",
};

export function modelFields(owner: string): PriceField[] {
  const searches = DEFINITIONS.find(({ type }) => type === owner)?.search?.(TYPICAL_VOL) ?? {};
  return Object.entries(searches).map(([name, search]) => {
    const { range, start } = sliderOf(search as Search);
    return { path: `model.${name}`, label: name, owner, range, start: FAMILIAR[owner]?.[name] ?? start };
  });
}

/** Sliders of amounts go by `unit`, a typical spot. */
function amount(path: string, unit: number, [least, most]: [number, number], start?: number): PriceField {
  const value = start === undefined ? "" : rounded(start * unit, 3);
  const label = path.split(".")[1];
  return {
    path,
    label,
    range: [least * unit, most * unit],
    isAmount: true,
    start: value,
    ...(start === undefined && { placeholder: "none" }),
  };
}

export function marketFields(unit: number, hasCurves: boolean): PriceField[] {
  const rates: PriceField[] = [
    { path: "market.rate", label: "rate", range: [-0.05, 0.15], start: 0.03 },
    { path: "market.dividendYield", label: "dividend yield", range: [-0.05, 0.15], start: 0.01 },
  ];
  return [
    { ...amount("market.spot", unit, [0.5, 1.5]), placeholder: undefined, start: unit },
    ...(hasCurves ? [] : rates),
  ];
}

export const CONTRACT_TYPE: PriceField = {
  path: "contract.type",
  label: "contract",
  choices: choicesOf(CONTRACT_TYPES),
  start: "european",
};

function termsOf(owner: ContractType, unit: number): PriceField[] {
  const dates = (start: number): PriceField => ({
    path: "contract.dates.perYear",
    label: "dates a year",
    owner,
    range: [1, 252],
    start,
  });
  const levels = [amount("contract.lower", unit, [0.3, 1], 0.8), amount("contract.upper", unit, [1, 2])];
  const terms: Partial<Record<ContractType, PriceField[]>> = {
    bermudan: [dates(12)],
    barrier: [
      { path: "contract.knock", label: "knock", choices: choicesOf(["out", "in"]), start: "out" },
      ...levels,
      dates(52),
    ],
    touch: [...levels, dates(52)],
    cds: [
      amount("contract.barrier", unit, [0.1, 0.95], 0.6),
      { path: "contract.recovery", label: "recovery", range: [0, 1], start: 0.4 },
      { path: "contract.spread", label: "spread", range: [0, 0.1], start: 0.01 },
      dates(12),
    ],
  };
  return terms[owner] ?? [];
}

export function contractFields(type: ContractType, unit: number): PriceField[] {
  const struck: PriceField[] = [
    { path: "contract.right", label: "right", choices: choicesOf(["put", "call"]), start: "put" },
    amount("contract.strike", unit, [0.5, 1.5], 1),
  ];
  const maturity: PriceField = { path: "contract.maturity", label: "maturity", range: [0.05, 5], start: 1 };
  const years = type === "cds" ? { ...maturity, owner: type, range: [0.5, 10] as const, start: 5 } : maturity;
  return [...(hasStrike(type) ? struck : []), years, ...termsOf(type, unit)];
}

export const PRICER_FIELDS: PriceField[] = [
  { path: "options.backend", label: "device", choices: { auto: "automatic", ...BACKEND_NAMES }, start: "auto" },
  { path: "options.tolerance", label: "tolerance", placeholder: "the contract's default", start: "" },
];
