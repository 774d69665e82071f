// An option on an asset that pays cash dividends, in the terms that make it simplest to price. The state is the spot
// over today's, with its carry taken out: a martingale from 1 that only the drops move. Values are in today's spots.

import { rateChangesOf } from "../american/period.js";
import { accrued, forwardRate, type Rate } from "../curve.js";
import { type Dividend, escrowOf, SAME_TIME } from "../dividends.js";

export interface CashOption {
  isCall: boolean;
  isAmerican: boolean;
  spot: number;
  strike: number;
  /** Above 0. */
  maturity: number;
  rate: Rate;
  dividendYield: Rate;
  /** As `dropsUpTo` gives them. */
  drops: readonly Dividend[];
}

/** A part of the option's life with no drop inside it and, for an American, with flat rates. */
export interface Stretch {
  length: number;
  end: number;
  rate: number;
  dividendYield: number;
  /** Of the state, at the end. It may be 0. */
  drop: number;
  /** Exercise at the end exchanges `asset` × the state for `cash`. */
  asset: number;
  cash: number;
}

export interface Schedule {
  /** 1 for a call and −1 for a put. */
  sign: number;
  isAmerican: boolean;
  /** In spots. */
  strike: number;
  maturity: number;
  /** The first one first. */
  stretches: Stretch[];
}

/** The times at which a forward rate changes, apart from those that a drop or the maturity already marks. */
function unmarkedChangesOf(option: CashOption): number[] {
  const { maturity, drops } = option;
  const marked = [0, maturity, ...drops.map((drop) => drop.time)];
  return rateChangesOf(option).filter((time) => marked.every((mark) => Math.abs(mark - time) > SAME_TIME * maturity));
}

export function scheduleOf(option: CashOption): Schedule {
  const { isCall, isAmerican, spot, maturity, rate, dividendYield, drops } = option;
  const strike = option.strike / spot;
  const others = [
    ...(isAmerican ? unmarkedChangesOf(option) : []),
    ...(drops.at(-1)?.time === maturity ? [] : [maturity]),
  ];
  const ends = [...drops, ...others.map((time) => ({ time, amount: 0 }))].sort((a, b) => a.time - b.time);
  const stretches = ends.map((dividend, index): Stretch => {
    const end = dividend.time;
    const length = end - (index > 0 ? ends[index - 1].time : 0);
    return {
      length,
      end,
      rate: forwardRate(rate, end - length / 2),
      dividendYield: forwardRate(dividendYield, end - length / 2),
      drop: escrowOf(dividend, rate, dividendYield) / spot,
      asset: Math.exp(-accrued(dividendYield, end)),
      cash: strike * Math.exp(-accrued(rate, end)),
    };
  });
  return { sign: isCall ? 1 : -1, isAmerican, strike, maturity, stretches };
}

export function lastOf({ stretches }: Schedule): Stretch {
  return stretches[stretches.length - 1];
}
