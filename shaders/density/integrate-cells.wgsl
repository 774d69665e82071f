// Integrates piecewise polynomials against exponentials, exactly. A span starts at the edge of a cell.

alias Moments = array<real, MOST_CHANNELS>;

// Jₗ = ∫ Pₗ(2y − 1) exp(rate y) dy from 0 to `end`. By parts, (2l + 1)Jₗ + c(Jₗ₊₁ − Jₗ₋₁) is known, with c = rate/2.
// Elimination from a high degree gives each as a constant plus a share of the one before.
fn moments_of(rate: real, end: real) -> Moments {
  let t = sub(scale(end, 2.0), ONE);
  let c = scale(rate, 0.5);
  // Pₗ(t) is at l + 1, after a −1 that makes degree 0 like the others.
  var legendre: array<real, MOMENT_DEGREES + 2u>;
  legendre[0] = negate(ONE);
  legendre[1] = ONE;
  for (var l = 0u; l < MOMENT_DEGREES; l++) {
    let raised = mul(mul(to_real(f32(2u * l + 1u)), t), legendre[l + 1u]);
    legendre[l + 2u] = div(sub(raised, mul(to_real(f32(l)), legendre[l])), to_real(f32(l + 1u)));
  }
  let weight = scale(exponential(mul(rate, end)).value, 0.5);
  var moments: Moments;
  var shares: Moments;
  var constant = ZERO;
  var share = ZERO;
  for (var above = MOMENT_DEGREES; above > 0u; above--) {
    let inverse = div(ONE, mul_add(c, share, to_real(f32(2u * above - 1u))));
    constant = mul(sub(mul(weight, sub(legendre[above + 1u], legendre[above - 1u])), mul(c, constant)), inverse);
    share = mul(c, inverse);
    moments[min(above, MOST_CHANNELS) - 1u] = constant;
    shares[min(above, MOST_CHANNELS) - 1u] = share;
  }
  moments[0] = div(constant, add(ONE, share));
  for (var l = 1u; l < MOST_CHANNELS; l++) { moments[l] = mul_add(shares[l], moments[l - 1u], moments[l]); }
  return moments;
}

// Every `CREW`th cell from `first` up to `end`, each as far as `share` of it.
fn over_cells(span: Span, rate: real, first: u32, end: u32, share: real) -> real {
  if (first >= end) { return ZERO; }
  let moments = moments_of(rate, share);
  let start = to_index(span.run) * ((launch.channels + 1u) / 2u) * launch.size;
  var sum = ZERO;
  for (var cell = first; cell < end; cell += CREW) {
    var inside = ZERO;
    for (var l = 0u; l < launch.channels; l++) {
      let pair = density[start + (l / 2u) * launch.size + cell];
      inside = mul_add(select(pair[0], pair[1], l % 2u == 1u), moments[l], inside);
    }
    let y = sub(sub(to_real(f32(cell)), span.toNode), span.toOffset);
    sum = mul_add(inside, exponential(mul(rate, y)).value, sum);
  }
  return sum;
}

fn part_of(span: Span, lane: u32) -> real {
  // Capped so that the loops end even on a stale span.
  let last = min(to_index(span.toNode), launch.size);
  var sum = ZERO;
  // The cash and the asset, each over the whole cells and over the part of the last.
  for (var piece = 0u; piece < select(4u, 2u, to_f32(span.asset) == 0.0); piece++) {
    let is_asset = piece >= 2u;
    let is_last = piece % 2u == 1u;
    let first = select(to_index(span.fromNode), last, is_last) + lane;
    let end = last + u32(is_last && to_f32(span.toOffset) > 0.0);
    let integral = over_cells(span, select(span.cashRate, span.assetRate, is_asset), first, end, select(ONE, span.toOffset, is_last));
    sum = mul_add(select(span.cash, negate(span.asset), is_asset), integral, sum);
  }
  return sum;
}
