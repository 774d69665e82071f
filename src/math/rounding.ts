import { add, div, literal, max, mul, norm, type Term } from "./algebra.js";

// What one step adds to the squared relative error, in squared unit roundoffs.
const ONE_ROUNDING = 1;
const COMPLEX_PRODUCT = 2;
const QUOTIENT_OR_FUNCTION = 8;
/** A node is a rounded product. Its share also stands for the rounding of a strike's phase, which acts alike. */
const NODE = 4;
const LEAST_DIVISOR = 1e-30;

function isExact({ operation, value }: Term): boolean {
  return operation === "literal" && Math.fround(value) === value;
}

function isPowerOfTwo(term: Term): boolean {
  return isExact(term) && Number.isInteger(Math.log2(Math.abs(term.value)));
}

/**
 * The squared rounding error of `result`, in squared unit roundoffs, as a term of its own: each step's
 * rounding is carried forward to first order, and errors add in squares. So an exponent that cancels
 * shows it in its error estimate, whoever wrote it.
 */
export function roundingVariance(result: Term): Term {
  const known = new Map<Term, Term>();

  function variance(term: Term): Term {
    const found = known.get(term) ?? propagate(term);
    known.set(term, found);
    return found;
  }

  /** The error that `operand` passes on, where `gain` is the squared modulus of the derivative. */
  function through(operand: Term, gain: Term): Term {
    return isExact(operand) ? literal(0) : mul(variance(operand), gain);
  }

  function propagate(term: Term): Term {
    const size = norm(term);
    if (isExact(term)) return literal(0);
    if (term.onHost || term.operation === "maturity") return mul(ONE_ROUNDING, size);
    const [a, b] = term.operands;
    const own = mul(QUOTIENT_OR_FUNCTION, size);
    switch (term.operation) {
      case "iu":
        return mul(NODE, size);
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
      default:
        throw new TypeError(`${term.operation} does not run on a device`);
    }
  }

  return variance(result);
}
