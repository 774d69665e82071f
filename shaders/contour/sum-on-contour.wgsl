// Sums a run of a contour's terms at one strike, the even and the odd apart: their difference is what
// doubling the step would change. The smallest terms come first.

fn serve(item: u32) {
  let run = runs[item];
  let first = to_index(run.firstTerm);
  // The two change places at every term, so the even ones end in front.
  var front = ZERO;
  var back = ZERO;
  // The count is capped so that the loop ends even on a stale run.
  for (var end = first + min(to_index(run.terms), arrayLength(&terms)); end > first; end--) {
    let term = terms[end - 1u];
    let shift = complex_scale(run.moneyness, complex(term.re, term.im));
    let exponent = complex(sub(sub(term.exponentRe, shift[0]), run.logScale), sub(term.exponentIm, shift[1]));
    let sum = add(back, complex_mul(complex_exp(exponent), complex(term.factorRe, term.factorIm))[0]);
    back = front;
    front = sum;
  }
  sums[item] = ContourSum(front, back);
}
