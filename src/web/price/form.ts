// What has been typed in the view Price, and the question that it asks.

import type { Fit } from "../../calibration/chain/fit.js";
import type { ContractType } from "../../contracts/contract.js";
import type { Market } from "../../market/market.js";
import type { BackendChoice } from "../../scheduler/routing.js";
import type { AnyTrade } from "../../scheduler/trade.js";
import { typed } from "../format.js";
import {
  CONTRACT_TYPE,
  contractFields,
  MODEL_TYPE,
  marketFields,
  modelFields,
  PRICER_FIELDS,
  type PriceField,
} from "./fields.js";
import { QUANTITIES, type Quantity, type Question } from "./question.js";

export interface Form {
  /** Only those that differ from their field's start. */
  values: Record<string, string>;
  quantity: Quantity;
  /** A typical spot. */
  unit: number;
  /** A fit's, in place of flat rates. */
  curves?: { source: string; rates: Omit<Market, "spot"> };
}

export interface Group {
  /** What a message about several of its fields begins with. */
  root: string;
  title: string;
  fields: PriceField[];
}

export const FIRST_FORM: Form = { values: {}, quantity: "price", unit: 100 };

const keyOf = ({ owner = "", path }: Pick<PriceField, "owner" | "path">): string => `${owner} ${path}`;

export function textOf({ values }: Form, field: PriceField): string {
  return values[keyOf(field)] ?? String(field.start);
}

export function withText(form: Form, field: Pick<PriceField, "owner" | "path">, text: string): Form {
  return { ...form, values: { ...form.values, [keyOf(field)]: text } };
}

const contractOf = (form: Form): ContractType => textOf(form, CONTRACT_TYPE) as ContractType;

export function groupsOf(form: Form): Group[] {
  return [
    { root: "model", title: "Model", fields: [MODEL_TYPE, ...modelFields(textOf(form, MODEL_TYPE))] },
    { root: "contract", title: "Contract", fields: [CONTRACT_TYPE, ...contractFields(contractOf(form), form.unit)] },
    { root: "market", title: "Market", fields: marketFields(form.unit, form.curves !== undefined) },
    { root: "options", title: "Pricer", fields: PRICER_FIELDS },
  ];
}

export function quantitiesOf(form: Form): Quantity[] {
  const contract = contractOf(form);
  const only: Partial<Record<Quantity, ContractType[]>> = { impliedVol: ["european", "american"], parSpread: ["cds"] };
  return QUANTITIES.filter((name) => only[name]?.includes(contract) ?? true);
}

/** Unchecked: the library's messages are the only ones. */
export function questionOf(form: Form): Question {
  const parts: Record<string, Record<string, unknown>> = {};
  for (const { root, fields } of groupsOf(form)) {
    parts[root] = {};
    for (const field of fields) {
      const [, key, inner] = field.path.split(".");
      const value = typed(textOf(form, field));
      if (value !== undefined) parts[root][key] = inner ? { [inner]: value } : value;
    }
  }
  const { model, contract, market, options } = parts;
  return {
    key: JSON.stringify(form),
    trade: { model, market: { ...market, ...form.curves?.rates }, contract } as unknown as AnyTrade,
    tolerance: options.tolerance as number | undefined,
    device: options.backend as BackendChoice,
    quantity: quantitiesOf(form).includes(form.quantity) ? form.quantity : "price",
  };
}

/** The fit's model and market, to every digit. Amounts start again from its spot. */
export function withFit(form: Form, { model, market }: Pick<Fit, "model" | "market">, source: string): Form {
  const { type, ...parameters } = model;
  const { spot, ...rates } = market;
  const kept = Object.entries(form.values).filter(([key]) => !/\.(spot|strike|lower|upper|barrier)$/.test(key));
  const moved = { ...form, values: Object.fromEntries(kept), unit: spot, curves: { source, rates } };
  // A parameter that the fit left out is left out here too.
  return modelFields(type).reduce(
    (filled, field) => withText(filled, field, String((parameters as Record<string, unknown>)[field.label] ?? "")),
    withText(moved, MODEL_TYPE, type),
  );
}

/** The field that a message is about, or else its group, if it is about either. */
export function placeOf(message: string, groups: readonly Group[]): string | undefined {
  const subject = message.match(/^[\w.]+/)?.[0].replace(/\.$/, "");
  const paths = groups.flatMap(({ fields }) => fields.map(({ path }) => path));
  const [root, key] = subject?.split(".") ?? [];
  const field = key && paths.find((path) => `${path}.`.startsWith(`${root}.${key}.`));
  if (/^(The back end|No WebGPU adapter)/.test(message)) return "options.backend";
  if (message.startsWith("The spot ")) return "market.spot";
  return field || groups.find((group) => group.root === root)?.root;
}
