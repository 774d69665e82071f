import type { Market } from "../market/market.js";
import type { Warning } from "../validation/errors.js";
import { type AnyGridContract, hasBarrier, type Levels } from "./contract.js";
import { type Barrier, type DatedTerms, dropsOn, type Payment, putMarketOf } from "./dated.js";
import { includesMaturity, timesOf } from "./dates.js";

type Payments = Pick<Barrier, "ifUntouched" | "ifTouched" | "cashAtTouch" | "premium">;

const NOTHING: Payment = { options: 0, cash: 0 };
const OPTION: Payment = { options: 1, cash: 0 };
const NO_PAYMENTS: Payments = { ifUntouched: NOTHING, ifTouched: NOTHING, cashAtTouch: 0, premium: 0 };
/** No name trades at a running spread this wide. */
const LIKELY_NOT_DECIMAL = 1;

function cashIfTouched(cash: number, at: "maturity" | "hit" | undefined): Payments {
  return { ...NO_PAYMENTS, ...(at === "hit" ? { cashAtTouch: cash } : { ifTouched: { options: 0, cash } }) };
}

function paymentsOf(contract: AnyGridContract): Payments {
  if (contract.type === "cds") return { ...cashIfTouched(1 - contract.recovery, "hit"), premium: contract.spread ?? 0 };
  if (contract.type === "touch") return cashIfTouched(1, contract.payAt);
  const { knock, rebate = 0, rebateAt } = contract;
  if (knock === "out") return { ...cashIfTouched(rebate, rebateAt), ifUntouched: OPTION };
  return { ...NO_PAYMENTS, ifTouched: OPTION, ifUntouched: { options: 0, cash: rebate } };
}

function levelsOf(contract: AnyGridContract): Levels & { growth?: number } {
  return contract.type === "cds" ? { lower: contract.barrier, growth: contract.barrierGrowth } : contract;
}

/** For a barrier, a touch or a CDS. */
export function barrierTermsOf(contract: AnyGridContract, maturity: number, market: Market): DatedTerms {
  const { lower = 0, upper = Infinity, growth = 0, touched: wasTouched = false } = levelsOf(contract);
  const { dates = 1 } = contract;
  const times = timesOf(dates, maturity);
  const watched = maturity === 0 ? 0 : times.length - Number(!includesMaturity(dates, maturity));
  const barrier = { lower, upper, growth, watched, wasTouched, ...paymentsOf(contract) };
  const outlivesDefault = contract.type === "cds" || contract.onDefault === "payoff";
  const putMarket = putMarketOf(contract.right === "call", market);
  return { ...putMarket, isAmerican: false, outlivesDefault, times, barrier, ...dropsOn(times, market) };
}

/** What is sure to be paid at maturity, where no date is left to decide it. */
export function settledPaymentOf({ wasTouched, watched, ifTouched, ifUntouched }: Barrier): Payment | undefined {
  if (wasTouched) return ifTouched;
  return watched === 0 ? ifUntouched : undefined;
}

/** Warns of terms that are priced as they stand, but may not be what was meant. */
export function warnOfBarrier(contract: AnyGridContract, { spot }: Market, warnings: Warning[]): void {
  if (!hasBarrier(contract.type)) return;
  const { lower = 0, upper = Infinity, touched } = levelsOf(contract);
  if (!touched && (spot <= lower || spot >= upper)) {
    const advice = contract.type === "cds" ? "" : " If it was touched, set contract.touched.";
    const message = `The spot ${spot} is at or beyond the barrier ${spot <= lower ? lower : upper}. Today is not a date, so it was priced as not yet touched.${advice}`;
    warnings.push({ code: "past-barrier", message });
  }
  if (Array.isArray(contract.dates) && contract.dates.length === 0) {
    warnings.push({ code: "no-dates", message: "contract.dates is empty, so the barrier is never watched." });
  }
  if (contract.type === "barrier" && contract.knock === "in" && contract.rebateAt === "hit" && contract.rebate) {
    const message = "contract.rebateAt was ignored: a knock-in's rebate is paid at maturity, if there has been no hit.";
    warnings.push({ code: "ignored-key", message });
  }
  if (contract.type === "cds" && (contract.spread ?? 0) >= LIKELY_NOT_DECIMAL) {
    const message = `contract.spread of ${contract.spread} looks typed in percent or basis points, and was priced as typed. Write 100 bp as 0.01.`;
    warnings.push({ code: "looks-like-percent", message });
  }
}
