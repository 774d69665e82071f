// What a paper's file provides, and the means to fill its tables.

import type { AnyTrade, Contract, PricedResult, PriceOptions, Pricer } from "strikewave";

/** Prices one trade a call, since trades that share a call may share a window, which would then not be the paper's. */
export type Price = (trade: AnyTrade, options: PriceOptions) => Promise<PricedResult>;

export interface Column {
  name: string;
  /** NaN where there is none. */
  ours: readonly number[];
  /** As text, to keep the paper's digits. Empty where it gives none. */
  printed?: readonly string[];
}

export interface Table {
  /** What the table is, in a line. */
  about: string;
  rowHeading: string;
  rows: readonly (string | number)[];
  columns: readonly Column[];
  /** Where the paper is wrong, or ours is known to differ. */
  notes?: readonly string[];
}

export interface Paper {
  citation: string;
  /** By their names in the paper. */
  tables: Record<string, (price: Price) => Promise<Table>>;
}

/** For fixed grids. The tolerance governs only the refined grid behind the estimate, and a loose one withholds no Greek. */
export const LOOSE_TOLERANCE = 1e-2;

/** Throws if a trade is refused. */
export function pricingWith(pricer: Pricer, onResult?: (result: PricedResult) => void): Price {
  return async (trade, options) => {
    const [result] = await pricer.price([trade], options);
    if (result.error) throw new Error(result.error.message);
    onResult?.(result);
    return result;
  };
}

export async function inTurn<Item, Value>(
  items: readonly Item[],
  work: (item: Item) => Promise<Value>,
): Promise<Value[]> {
  const values: Value[] = [];
  for (const item of items) values.push(await work(item));
  return values;
}

/** A printed column, typed with spaces between its figures. */
export function figures(text: string): string[] {
  return text.split(" ");
}

export function bermudanPut(strike: number, dates: number): Contract {
  return { type: "bermudan", right: "put", strike, maturity: 1, dates };
}

export function americanPut(strike: number, maturity = 1): Contract {
  return { type: "american", right: "put", strike, maturity };
}
