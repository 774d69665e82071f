import type { Backend } from "../backends/backend.js";
import { overlapping } from "../methods/batches.js";
import type { Aim } from "../methods/method.js";
import { cellsIn, integrandOf, type Slice } from "../methods/slice.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import type { Step, Steps } from "./method-choice.js";
import type { Outcome } from "./result.js";
import type { Placement, Route, Workload } from "./routing.js";

/** The outcome of a value that needs no method. */
export const PAYOFF_OUTCOME = 0;

const GPU_FAILED = "gpu-failed";
const [PRICED_ON_CPU, OUTPUTS_ON_CPU] = ["Priced on the CPU instead.", "Its outputs may be from the CPU."];

/** One goal for some slices. */
export interface Climb<G extends Aim> {
  goal: G;
  steps: Steps<G>;
  /** About what share of its scale a value may be off by. */
  tolerance: number;
  /** How many times as large as these slices their whole group is. Back ends are chosen for the group. */
  multiple: number;
  isInduction?: boolean;
  afterJob(finished: readonly Slice[]): Promise<void>;
}

/** Takes slices up through methods and precisions, each step getting only those that still have an open cell. */
export class Ladder {
  /** A flagged outcome, then its converged twin. The first pair is for cells with no price, and for payoffs. */
  readonly outcomes: Outcome[] = [];
  private readonly outcomeIndices = new Map<string, number>();
  private gpuFailure: { reason: string; warning: Warning } | undefined;

  constructor(private readonly route: Route) {
    this.indexOf({ method: "payoff", backend: "cpu", precision: "f64" });
  }

  /** The outcomes of the steps that have run. */
  get stepsTaken(): Outcome[] {
    return this.outcomes.slice(2);
  }

  /** Returns the slices that are still open, and the outcome of the last step that tried them. */
  async climb<G extends Aim>(slices: readonly Slice[], climb: Climb<G>): Promise<{ open: Slice[]; outcome: number }> {
    const { goal, steps, tolerance, multiple, isInduction } = climb;
    const isOpen = (slice: Slice): boolean => goal.hasOpenCell(slice);
    let open = slices.filter(isOpen);
    let outcome = 0;
    for (const tier of this.route.tiers) {
      const isLast = tier === this.route.tiers.at(-1);
      for (const step of steps(isLast)) {
        if (open.length === 0 || (this.gpuFailure && !isLast)) break;
        try {
          const [method, model] = [step.method.name, open[0].model.type.definition.type];
          const workload = {
            slices: multiple * open.length,
            cells: multiple * cellsIn(open),
            isInduction,
            method,
            model,
            multiple,
          };
          const placement = await tier(workload, tolerance);
          if (!placement) continue;
          outcome = await this.take(step, placement, open, climb);
        } catch (error) {
          this.noteFailure(error);
        }
        open = open.filter(isOpen);
      }
    }
    return { open, outcome };
  }

  /** Takes work that is not on slices up through the precisions. `attempt` says whether the next is worth trying. */
  async ascend(
    method: string,
    workload: Workload,
    tolerance: number,
    attempt: (backend: Backend, outcome: number, isLast: boolean) => Promise<boolean>,
  ): Promise<void> {
    for (const tier of this.route.tiers) {
      const isLast = tier === this.route.tiers.at(-1);
      if (this.gpuFailure && !isLast) continue;
      try {
        const placement = await tier(workload, tolerance);
        if (placement && !(await attempt(placement.backend, this.outcomeOf(method, placement), isLast))) return;
      } catch (error) {
        this.noteFailure(error);
      }
    }
  }

  /** A price from the GPU may have had its outputs from the CPU, after a failure. */
  warnOfOutputs(): void {
    const warning = this.gpuFailure && { code: GPU_FAILED, message: `${OUTPUTS_ON_CPU} ${this.gpuFailure.reason}` };
    for (const outcome of this.outcomes) if (warning && outcome.backend === "gpu") outcome.warnings = [warning];
  }

  /** Throws it on, unless it is the GPU's and the CPU may stand in. */
  private noteFailure(error: unknown): void {
    if (!(this.route.choice === "auto" && error instanceof StrikewaveError && error.code === "device")) throw error;
    const reason = error.message;
    this.gpuFailure = { reason, warning: { code: GPU_FAILED, message: `${PRICED_ON_CPU} ${reason}` } };
  }

  private outcomeOf(
    method: string,
    { backend: { name, precision }, warning = this.gpuFailure?.warning }: Placement,
  ): number {
    return this.indexOf({ method, backend: name, precision, ...(warning && { warnings: [warning] }) });
  }

  private async take<G extends Aim>(
    { method, mostTerms, isLastResort }: Step<G>,
    placement: Placement,
    slices: readonly Slice[],
    { goal, afterJob }: Climb<G>,
  ): Promise<number> {
    const { backend } = placement;
    const { limits } = backend;
    const outcome = this.outcomeOf(method.name, placement);
    const task = { backend, goal, outcome, mostTerms: Math.min(mostTerms, limits.terms), isLastResort, afterJob };
    const most = Math.min(limits.slices, Math.floor(limits.reals / integrandOf(slices[0]).constants.length));
    const chunks = Array.from({ length: Math.ceil(slices.length / most) }, (_, index) =>
      slices.slice(index * most, (index + 1) * most),
    );
    await overlapping(chunks, Math.min(method.chunksAtOnce ?? 1, limits.jobsAtOnce), (chunk) =>
      method.run(chunk, task),
    );
    return outcome;
  }

  /** The index of the flagged outcome of this kind. */
  indexOf(how: Omit<Outcome, "converged">): number {
    const key = JSON.stringify(how);
    const index =
      this.outcomeIndices.get(key) ?? this.outcomes.push({ converged: false, ...how }, { converged: true, ...how }) - 2;
    this.outcomeIndices.set(key, index);
    return index;
  }
}
