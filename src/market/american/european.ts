import { SQRT_TWO_PI } from "../../math/normal.js";
import { accrued } from "../curve.js";
import type { Estimate, Order } from "./estimate.js";
import type { PutTerms } from "./period.js";
import { tailOf } from "./waits.js";

const ROUNDING = 4 * Number.EPSILON;

/** Black and Scholes's put of strike 1. Its error is its rounding. */
export class EuropeanPut {
  private readonly deviation: number;
  private readonly interest: number;
  private readonly income: number;
  private readonly discount: number;

  constructor({ sigma, maturity, rate, dividendYield }: PutTerms) {
    this.deviation = sigma * Math.sqrt(maturity);
    this.interest = accrued(rate, maturity);
    this.income = accrued(dividendYield, maturity);
    this.discount = Math.exp(-this.interest);
  }

  read(logSpot: number, order: Order, into: Estimate): void {
    const { deviation, interest, income, discount } = this;
    const d = (logSpot + interest - income) / deviation - deviation / 2;
    const density = (discount * Math.exp((-d * d) / 2)) / SQRT_TWO_PI;
    const exponents = Math.abs(logSpot) + Math.abs(interest) + Math.abs(income);
    // What rounding does to d, and so to the density.
    const blur = density * (exponents / deviation + Math.abs(d) + deviation);
    if (order === 2) {
      into.value = density / deviation;
      into.error = ROUNDING * (into.value * (1 + exponents) + (blur * Math.abs(d)) / deviation);
      return;
    }
    const asset = tailOf(d + deviation, density, Math.exp(logSpot - income));
    const cash = order === 0 ? tailOf(d, density, discount) : 0;
    into.value = cash - asset;
    into.error = ROUNDING * ((cash + asset) * (1 + exponents) + (order === 0 ? density * Math.abs(d) : blur));
  }
}
