// One step's characteristic function as a polynomial in s: Borovykh, Pascucci and Oosterlee's (2.14).

// Row n holds one power of t in Pₙ, as the coefficients of s^a / a!.
var<private> rows: array<complex, MOST_POWERS * (MOST_POWERS + 1u) / 2u>;
// The Taylor coefficients in w of κ at the spot, and of its part that goes with S^power; each over the whole step.
var<private> frozen: Powers;
var<private> local: Powers;

fn row_start(n: u32) -> u32 { return n * (n + 1u) / 2u; }

fn fill_symbols(expansion: Expansion, step: ExpansionStep, w: complex, first: u32) {
  let is_dual = to_index(expansion.isDual) == 1u;
  let less_one = complex(negate(ONE), w[1]);
  let power = expansion.power;
  let diffusion = array(
    shrunk(complex_mul(w, less_one), 0.5),
    complex_scale(power, complex(to_real(-0.5), w[1])),
    to_complex(scale(mul(power, power), 0.5)),
  );
  let killing = array(
    complex_select(less_one, shrunk(w, -1.0), is_dual),
    to_complex(select(power, negate(power), is_dual)),
    complex(),
  );
  for (var m = 0u; m <= launch.order; m++) {
    var all = complex_scale(expansion.jumpScale, jumps[first + m]);
    var part = complex_scale(expansion.localJumpScale, jumps[first + m]);
    if (m <= 2u) {
      all = complex_add(all, complex_add(complex_scale(expansion.variance, diffusion[m]), complex_scale(expansion.hazard, killing[m])));
      part = complex_add(part, complex_add(complex_scale(expansion.localVariance, diffusion[m]), complex_scale(expansion.localHazard, killing[m])));
    }
    frozen[m] = complex_scale(step.length, all);
    local[m] = complex_scale(step.length, part);
  }
  frozen[0] = complex_add(frozen[0], complex(negate(step.interest), mul(step.carry, w[1])));
  frozen[1][0] = mul_add(step.carry, power, frozen[1][0]);
}

// The coefficient of s^a / a! in ∂ₜPₙ.
fn rate_of(n: u32, a: u32) -> complex {
  var sum = complex();
  var binomial = 1u;
  for (var h = 0u; h <= a; h++) {
    var inner = complex();
    for (var m = select(0u, 1u, h == 0u); m <= n - a; m++) {
      inner = complex_mul_add(complex_select(local[m], frozen[m], h == 0u), rows[row_start(n - h) + a - h + m], inner);
    }
    sum = complex_add(sum, complex_scale(whole(binomial), inner));
    binomial = binomial * (a - h) / (h + 1u);
  }
  return sum;
}

fn serve(item: u32) {
  let at = position_of(item, launch.terms);
  let expansion = expansions[at.run];
  let first = item * (launch.order + 1u);
  fill_symbols(expansion, steps[at.run * launch.dates + launch.date], complex(ZERO, frequency_of(expansion, at.index)), first);

  var sums = Powers();
  if (at.index < to_index(expansion.keptTerms) && to_f32(frozen[0][0]) > LEAST_EXPONENT) {
    // Starting from the exponential keeps the polynomial's large terms within range.
    rows[0] = complex_exp(frozen[0]);
    sums[0] = rows[0];
    for (var degree = 1u; degree <= 2u * launch.order; degree++) {
      let share = div(ONE, whole(degree));
      // In this order, no entry is needed again once it is replaced.
      for (var n = launch.order; n >= 1u; n--) {
        for (var a = 0u; a <= n; a++) {
          let entry = complex_scale(share, rate_of(n, a));
          rows[row_start(n) + a] = entry;
          sums[a] = complex_add(sums[a], entry);
        }
      }
      rows[0] = complex();
    }
  }
  var factorial = 1u;
  for (var a = 0u; a <= launch.order; a++) {
    factors[first + a] = complex_scale(div(ONE, whole(factorial)), sums[a]);
    factorial *= a + 1u;
  }
}
