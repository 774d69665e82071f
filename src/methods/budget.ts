// Holds each trade to about a minute, over all its legs, outputs and precisions. Work is counted before it is run, and
// no clock is read, so a call gives the same bits however busy the machine is.

import type { Backend } from "../backends/backend.js";
import { cellsIn, type Slice } from "./slice.js";

const SECONDS = 60;
/** A round that only improves a value leaves some for the legs and outputs that have none yet. */
const REFINING_SHARE = 3 / 4;
const FIRST_SHARE = 1 / 4;
const SECONDS_FOR_A_LATER_LEG = 12;

/** What a round takes the CPU back end, for each unit of the work that its method counts. Its coarser grids are included. */
const NANOSECONDS = { induction: 1.8, sweep: 0.9, expansion: 1.5, chain: 0.6, basket: 4 };

export type WorkKind = keyof typeof NANOSECONDS;

/** Gives each strike of these slices its own account. Copies of a slice share it. */
export function openAccounts(slices: readonly Slice[]): void {
  const all = new Float64Array(cellsIn(slices));
  let end = 0;
  for (const slice of slices) {
    end += slice.strikeCount;
    slice.spent = all.subarray(end - slice.strikeCount, end);
  }
}

/** Cuts studies into runs of at least `least` that share no trade. So the runs may overlap, and each trade still pays in one order. */
export function independentRuns<Study>(
  studies: readonly Study[],
  least: number,
  slicesOf: (study: Study) => readonly Slice[],
): Study[][] {
  const accounts = studies.map((study) => slicesOf(study).map(({ spent }) => spent));
  const lastUse = new Map(accounts.flatMap((own, index) => own.map((account) => [account, index])));
  const runs: Study[][] = [];
  for (let [index, start, reach] = [0, 0, 0]; index < studies.length; index++) {
    for (const account of accounts[index]) reach = Math.max(reach, lastUse.get(account) as number);
    if (index + 1 < studies.length && (reach > index || index + 1 - start < least)) continue;
    runs.push(studies.slice(start, index + 1));
    start = index + 1;
  }
  return runs;
}

/** The trades that one refinement serves. Each is charged for all of it, and it goes on while any can pay. */
export class Budget {
  constructor(
    private readonly accounts: readonly Float64Array[] = [new Float64Array(1)],
    private readonly reserved = 0,
  ) {}

  static of(slices: readonly Pick<Slice, "spent">[]): Budget {
    return new Budget(slices.map(({ spent }) => spent ?? new Float64Array(1)));
  }

  /** For a leg that is refined to its end before so many others begin. A price needs them all. */
  before(legs: number): Budget {
    return new Budget(this.accounts, legs * SECONDS_FOR_A_LATER_LEG);
  }

  /** The work that a first round should keep within, where it has the choice, so that the other legs can have theirs. */
  roomFor(kind: WorkKind, backend: Backend): number {
    const leastSpent = this.accounts.reduce((least, account) => Math.min(least, ...account), SECONDS);
    return (FIRST_SHARE * (SECONDS - leastSpent)) / secondsFor(kind, 1, backend);
  }

  /** Pays for the round that gives a first value, if it can. */
  begin(kind: WorkKind, work: number, backend: Backend): boolean {
    return this.pay(secondsFor(kind, work, backend));
  }

  /** Pays for a finer round, if it can. */
  refine(kind: WorkKind, work: number, backend: Backend): boolean {
    return this.pay(secondsFor(kind, work, backend), REFINING_SHARE, this.reserved);
  }

  private pay(seconds: number, mostShare = 1, reserved = 0): boolean {
    const { accounts } = this;
    const canPay = (spent: number): boolean => seconds <= mostShare * (SECONDS - spent - reserved);
    if (!accounts.some((account) => account.some(canPay))) return false;
    for (const account of new Set(accounts)) for (let i = 0; i < account.length; i++) account[i] += seconds;
    return true;
  }
}

function secondsFor(kind: WorkKind, work: number, { limits }: Backend): number {
  const { fft, dense } = limits.slowness;
  return 1e-9 * NANOSECONDS[kind] * work * (kind === "chain" || kind === "basket" ? dense : fft);
}
