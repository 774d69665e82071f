// Moves a density of y = −ln(S / spot), under the share measure, through a dividend D: what is at S after it was at
// S + D before, and is scaled by (S / (S + D))². Each cell comes from one or two, and is projected piece by piece.

alias Channels = array<real, MOST_CHANNELS>;

fn legendre_at(place: real) -> Channels {
  let t = sub(scale(place, 2.0), ONE);
  var values: Channels;
  values[0] = ONE;
  values[1] = t;
  for (var l = 1u; l + 1u < launch.channels; l++) {
    let raised = mul(mul(to_real(f32(2u * l + 1u)), t), values[l]);
    values[l + 1u] = div(sub(raised, mul(to_real(f32(l)), values[l - 1u])), to_real(f32(l + 1u)));
  }
  return values;
}

// ln(D / S), at a place in a cell.
fn log_paid_at(drop: CellDrop, cell: f32, place: real) -> real {
  return mul_add(place, drop.cell, mul_add(to_real(cell), drop.cell, drop.logShare));
}

// How many cells lower a place was, and S / (S + D) there.
struct Origin { shift: real, kept: real }

fn origin_of(drop: CellDrop, cell: f32, place: real) -> Origin {
  let paid = exponential(log_paid_at(drop, cell, place)).value;
  return Origin(div(logarithm(add(ONE, paid), paid), drop.cell), div(ONE, add(ONE, paid)));
}

// The place in a cell that the lower edge of the cell `source` moves to, if it is inside.
fn split_of(drop: CellDrop, cell: f32, source: f32) -> real {
  let paid = exponential(real_min(log_paid_at(drop, source, ZERO), ZERO));
  let log_left = logarithm(real_max(negate(paid.less_one), to_real(1e-37)), negate(paid.value));
  return real_min(real_max(sub(to_real(source - cell), div(log_left, drop.cell)), ZERO), ONE);
}

fn serve(item: u32) {
  let at = position_of(item, launch.size);
  let drop = drops[at.run];
  let cell = f32(at.index);
  let pairs = (launch.channels + 1u) / 2u;
  let first = at.run * pairs * launch.size;
  // The source of the middle is within half a cell of all the others, so only the edge nearest to it can be among them.
  let edge = cell + round(0.5 - to_f32(origin_of(drop, cell, to_real(0.5)).shift));
  let split = split_of(drop, cell, edge);

  var sums: Channels;
  for (var piece = 0u; piece < 2u; piece++) {
    let source = edge + f32(piece) - 1.0;
    let start = select(ZERO, split, piece == 1u);
    let width = select(split, sub(ONE, split), piece == 1u);
    if (source < 0.0 || source > cell || to_f32(width) <= 0.0) { continue; }
    for (var node = 0u; node < launch.channels; node++) {
      let place = mul_add(width, rule[node].place, start);
      let origin = origin_of(drop, cell, place);
      let was = add(sub(to_real(cell - source), origin.shift), place);
      var basis = legendre_at(real_min(real_max(was, ZERO), ONE));
      var density = ZERO;
      for (var l = 0u; l < launch.channels; l++) {
        let pair = before[first + (l / 2u) * launch.size + u32(source)];
        density = mul_add(select(pair[0], pair[1], l % 2u == 1u), basis[l], density);
      }
      let mass = mul(mul(mul(density, origin.kept), origin.kept), mul(width, rule[node].weight));
      basis = legendre_at(place);
      for (var l = 0u; l < launch.channels; l++) { sums[l] = mul_add(mass, basis[l], sums[l]); }
    }
  }
  for (var l = 0u; l < 2u * pairs; l += 2u) {
    let even = mul(to_real(f32(2u * l + 1u)), sums[l]);
    after[first + (l / 2u) * launch.size + at.index] = complex(even, mul(to_real(f32(2u * l + 3u)), sums[l + 1u]));
  }
}
