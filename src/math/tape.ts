import type { Operation, Term } from "./algebra.js";
import { digamma, exprel, gamma, logrel } from "./special.js";

export interface Step {
  readonly operation: Operation;
  /** Indices of earlier steps. */
  readonly operands: readonly number[];
  readonly value: number;
  readonly isReal: boolean;
}

/** A straight-line program, as plain data. */
export interface Tape {
  readonly steps: readonly Step[];
  readonly outputs: readonly number[];
}

/** Orders terms into steps, writing equal terms once. `substitute` may replace a term by a leaf. */
class Recorder {
  private readonly steps: Step[] = [];
  private readonly byTerm = new Map<Term, number>();
  private readonly byContent = new Map<string, number>();

  constructor(private readonly substitute: (term: Term) => Term = (term) => term) {}

  record(term: Term): number {
    const seen = this.byTerm.get(term);
    if (seen !== undefined) return seen;
    const { operation, operands, value, isReal } = this.substitute(term);
    const step: Step = { operation, operands: operands.map((operand) => this.record(operand)), value, isReal };
    const content = `${operation} ${value} ${step.operands}`;
    const index = this.byContent.get(content) ?? this.steps.push(step) - 1;
    this.byContent.set(content, index);
    this.byTerm.set(term, index);
    return index;
  }

  tape(outputs: number[]): Tape {
    return { steps: this.steps, outputs };
  }
}

/**
 * Records several programs for the device, and one for the host. The host's outputs are the parts that
 * depend on parameters alone; the device's programs read them as numbered constants.
 */
export function recordTapes<Name extends string>(
  programs: Record<Name, readonly Term[]>,
): { host: Tape; device: Record<Name, Tape> } {
  const host = new Recorder();
  const constants: number[] = [];
  const toConstant = (term: Term): Term => {
    if (!term.onHost || term.operation === "literal") return term;
    const step = host.record(term);
    if (!constants.includes(step)) constants.push(step);
    return { ...term, operation: "constant", operands: [], value: constants.indexOf(step) };
  };
  const device = {} as Record<Name, Tape>;
  for (const name of Object.keys(programs) as Name[]) {
    const recorder = new Recorder(toConstant);
    device[name] = recorder.tape(programs[name].map((term) => recorder.record(term)));
  }
  return { host: host.tape(constants), device };
}

function compute(operation: Operation, a: number, b: number): number {
  switch (operation) {
    case "isBelow":
      return a < b ? 1 : 0;
    case "min":
    case "max":
    case "pow":
      return Math[operation](a, b);
    case "sqrt":
    case "exp":
    case "log":
      return Math[operation](a);
    case "exprel":
      return exprel(a);
    case "logrel":
      return logrel(a);
    case "gamma":
      return gamma(a);
    case "digamma":
      return digamma(a);
    default:
      throw new TypeError(`${operation} does not run on the host`);
  }
}

/** Reused, since a book may have a model for every trade. */
let registers = new Float64Array(0);

/** Runs the host's tape on one model's parameters. */
export function evaluateOnHost({ steps, outputs }: Tape, parameters: readonly number[]): number[] {
  if (registers.length < steps.length) registers = new Float64Array(steps.length);
  const values = registers;
  for (let i = 0; i < steps.length; i++) {
    const { operation, operands, value } = steps[i];
    if (operands.length === 0) {
      values[i] = operation === "parameter" ? parameters[value] : value;
      continue;
    }
    const a = values[operands[0]];
    const b = values[operands[operands.length - 1]];
    // The commonest stay here, since V8 allocates for a number that a call returns.
    if (operation === "mul") values[i] = a * b;
    else if (operation === "add") values[i] = a + b;
    else if (operation === "sub") values[i] = a - b;
    else values[i] = operation === "div" ? a / b : compute(operation, a, b);
  }
  // Unlike map, this keeps the numbers unboxed, and unlike push it leaves no spare room.
  const results = new Array<number>(outputs.length);
  for (let i = 0; i < outputs.length; i++) results[i] = values[outputs[i]];
  return results;
}
