export interface Estimate {
  value: number;
  error: number;
}

/** 0 is the price, 1 is S × delta, and 2 is S² × gamma. */
export type Order = 0 | 1 | 2;
