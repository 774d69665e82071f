import { add, digamma, div, HOST_ROUNDOFF, literal, log, max, mul, norm, sqrt, square, type Term } from "./algebra.js";

// A variance here is a squared rounding error, in squared unit roundoffs, as a term of its own.

// What one step adds to the squared relative error.
const ONE_ROUNDING = 1;
const COMPLEX_PRODUCT = 2;
const QUOTIENT_OR_FUNCTION = 8;
/** A node is a rounded product. Its share also stands for the rounding of a strike's phase, which acts alike. */
const NODE = 4;
const LEAST_DIVISOR = 1e-30;
const EXACT = literal(0);

type Variance = (term: Term) => Term;

function isPowerOfTwo({ operation, value }: Term): boolean {
  return operation === "literal" && Number.isInteger(Math.log2(Math.abs(value)));
}

/** One step's variance from those of its operands: to first order, with errors adding in squares. */
function propagate(term: Term, variance: Variance): Term {
  /** The error that `operand` passes on, where `gain` is the squared modulus of the derivative. */
  const through = (operand: Term, gain: Term): Term =>
    variance(operand) === EXACT ? EXACT : mul(variance(operand), gain);
  const [a, b] = term.operands;
  const size = norm(term);
  const own = mul(QUOTIENT_OR_FUNCTION, size);
  switch (term.operation) {
    case "add":
    case "sub":
      return add(variance(a), variance(b), mul(ONE_ROUNDING, size));
    case "mul": {
      const rounding = isPowerOfTwo(a) ? 0 : mul(a.isReal || b.isReal ? ONE_ROUNDING : COMPLEX_PRODUCT, size);
      return add(through(a, norm(b)), through(b, norm(a)), rounding);
    }
    case "div":
      return add(div(add(variance(a), through(b, size)), norm(b)), own);
    case "min":
    case "max":
      return max(variance(a), variance(b));
    case "re":
      return variance(a);
    case "norm":
      return add(through(a, mul(4, term)), own);
    case "sqrt":
      return add(div(variance(a), max(mul(4, size), LEAST_DIVISOR)), own);
    case "exp":
      return add(through(a, size), own);
    case "log":
      return add(div(variance(a), norm(a)), own, QUOTIENT_OR_FUNCTION);
    // These two derivatives are (eᶻ − f)/z and (1/(1 + z) − f)/z; the forms below avoid their 0/0.
    case "exprel":
      return add(through(a, div(mul(2, add(norm(add(1, mul(a, term))), size)), add(4, norm(a)))), own);
    case "logrel":
      return add(through(a, div(mul(2, add(div(1, norm(add(1, a))), size)), add(1, norm(a)))), own);
    case "pow":
      return add(through(a, norm(div(mul(b, term), a))), through(b, norm(mul(term, log(a)))), own);
    case "gamma":
      return add(through(a, norm(mul(term, digamma(a)))), own);
    case "digamma":
      // Its derivative is at most about its square plus π², and near a zero it is a difference of numbers near 2.
      return add(through(a, square(add(size, Math.PI ** 2))), own, mul(4, QUOTIENT_OR_FUNCTION));
    default:
      throw new TypeError(`${term.operation} has no operands to take an error from`);
  }
}

/** Carries errors forward from the terms for which `atSource` gives a variance. */
function varianceFrom(atSource: (term: Term) => Term | undefined): Variance {
  const known = new Map<Term, Term>();
  const variance: Variance = (term) => {
    const found = known.get(term) ?? atSource(term) ?? propagate(term, variance);
    known.set(term, found);
    return found;
  };
  return variance;
}

function isExactOnHost({ operation }: Term): boolean {
  return operation === "literal" || operation === "parameter" || operation === "isBelow";
}

/** Products and roots pass errors on without magnifying them. Any other step may, unless its operands are exact. */
function mayLoseDigits(term: Term): boolean {
  if (isExactOnHost(term)) return false;
  if (["mul", "div", "sqrt"].includes(term.operation)) return term.operands.some(mayLoseDigits);
  return !term.operands.every(isExactOnHost);
}

/**
 * The variance of `result` on a back end. Each step's rounding is carried forward, so an exponent that cancels
 * shows it in its error estimate, whoever wrote it. That goes for the host's steps too: near the edge of
 * a strip, the drift can lose more digits there than a 64-bit back end does.
 */
export function roundingVariance(result: Term): Term {
  const onHost = varianceFrom((term) => (isExactOnHost(term) ? EXACT : undefined));
  const onDevice = varianceFrom((term) => {
    if (term.operation === "literal" && Math.fround(term.value) === term.value) return EXACT;
    if (term.operation === "i" || term.operation === "isBelow") return EXACT;
    if (term.operation === "iu") return mul(NODE, norm(term));
    if (term.operation === "maturity") return mul(ONE_ROUNDING, norm(term));
    if (!term.onHost) return undefined;
    const fromHost = mayLoseDigits(term) ? square(mul(HOST_ROUNDOFF, sqrt(onHost(term)))) : 0;
    return add(mul(ONE_ROUNDING, norm(term)), fromHost);
  });
  return onDevice(result);
}
