import {
  add,
  apply,
  digamma,
  div,
  exp,
  isBelow,
  literal,
  log,
  max,
  mul,
  neg,
  norm,
  pow,
  re,
  sub,
  type Term,
} from "./algebra.js";

/** A term and its derivative along one direction. No slope means exactly 0, and costs no steps. */
export interface Dual {
  value: Term;
  slope: Term | undefined;
}

type Slope = Dual["slope"];

/** Inside this circle a closed derivative of exprel or logrel cancels, and these series give every digit. */
const SERIES_RADIUS = 1 / 32;
const EXPREL_SLOPE = [1 / 2, 1 / 3, 1 / 8, 1 / 30, 1 / 144, 1 / 840, 1 / 5760, 1 / 45360];
const LOGREL_SLOPE = Array.from({ length: 10 }, (_, n) => ((-1) ** (n + 1) * (n + 1)) / (n + 2));
const TINY = 2 ** -126;
const ZERO = literal(0);

const times = (slope: Slope, factor: Term): Slope => slope && mul(slope, factor);
const plus = (a: Slope, b: Slope): Slope => (a && b ? add(a, b) : (a ?? b));
const minus = (a: Slope, b: Slope): Slope => (a && b ? sub(a, b) : (a ?? (b && neg(b))));

/** The slope of f(z) = g(z)/z at a removable pole, given g′(z) and the Taylor series of f′. */
function slopeOfRatio(ratio: Term, z: Term, slope: Term, numeratorSlope: Term, series: readonly number[]): Term {
  const near = isBelow(norm(z), SERIES_RADIUS ** 2);
  const small = mul(near, z);
  const bySeries = series.map(literal).reduceRight((sum, coefficient) => add(coefficient, mul(sum, small)));
  const closed = mul(sub(numeratorSlope, ratio), div(slope, add(z, near)));
  return add(mul(near, slope, bySeries), mul(sub(1, near), closed));
}

/** Whether a is below b just after a step in the direction: at a tie, the derivative is the one-sided one. */
function endsBelow(a: Dual, b: Dual): Term {
  const now = isBelow(a.value, b.value);
  if (!a.slope && !b.slope) return now;
  const atTie = mul(sub(1, isBelow(b.value, a.value)), isBelow(a.slope ?? ZERO, b.slope ?? ZERO));
  return isBelow(0.5, max(now, atTie));
}

function slopeOfFunction(value: Term, z: Term, slope: Term): Term {
  switch (value.operation) {
    case "re":
      return re(slope);
    case "norm":
      return mul(2, re(mul(sub(mul(2, re(z)), z), slope)));
    case "sqrt":
      // A root that is 0 at every node, and stays so, has slope 0 and not 0/0.
      return div(mul(0.5, slope), value.onHost ? value : add(value, isBelow(add(norm(value), norm(slope)), TINY)));
    case "exp":
      return mul(value, slope);
    case "log":
      return div(slope, z);
    case "exprel":
      return slopeOfRatio(value, z, slope, exp(z), EXPREL_SLOPE);
    case "logrel":
      return slopeOfRatio(value, z, slope, div(1, add(1, z)), LOGREL_SLOPE);
    case "gamma":
      return mul(value, digamma(z), slope);
    default:
      throw new TypeError(`${value.operation} has no derivative`);
  }
}

function slopeOfPair(value: Term, a: Dual, b: Dual): Slope {
  switch (value.operation) {
    case "add":
      return plus(a.slope, b.slope);
    case "sub":
      return minus(a.slope, b.slope);
    case "mul":
      return plus(times(a.slope, b.value), times(b.slope, a.value));
    case "div":
      return div(minus(a.slope, times(b.slope, value)) ?? ZERO, b.value);
    case "pow":
      return plus(
        times(a.slope, mul(b.value, pow(a.value, sub(b.value, 1)))),
        times(b.slope, mul(value, log(a.value))),
      );
    default: {
      const takesFirst = value.operation === "min" ? endsBelow(a, b) : endsBelow(b, a);
      return plus(times(a.slope, takesFirst), times(b.slope, sub(1, takesFirst)));
    }
  }
}

/** Differentiates terms forwards, given the slopes of their leaves. */
export function differentiator(slopeOfLeaf: (leaf: Term) => Slope): (term: Term) => Dual {
  const known = new Map<Term, Dual>();

  function derive(term: Term): Dual {
    if (term.operands.length === 0) return { value: term, slope: slopeOfLeaf(term) };
    const operands = term.operands.map(dualOf);
    const [a, b] = operands;
    if (term.operation === "isBelow") return { value: endsBelow(a, b), slope: undefined };
    const value = apply(term.operation, ...operands.map((operand) => operand.value));
    if (!b) return { value, slope: a.slope && slopeOfFunction(value, a.value, a.slope) };
    return { value, slope: a.slope || b.slope ? slopeOfPair(value, a, b) : undefined };
  }

  function dualOf(term: Term): Dual {
    const dual = known.get(term) ?? derive(term);
    known.set(term, dual);
    return dual;
  }
  return dualOf;
}
