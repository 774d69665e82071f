// The integrals M of Borovykh, Pascucci and Oosterlee's Theorem 3.7, with the powers clamped. Multiplying by their
// series on the nodes is both the Toeplitz and the Hankel product.

// Where a piece of the continuation region starts or ends. The signs are those of the primitive that holds where the
// powers grow, and of the one that holds where they are clamped.
struct Edge { cut: Cut, y: real, growing: f32, clamped: f32 }

var<private> edges: array<Edge, 6>;

fn cut_at(cells: real) -> Cut {
  var cut = Cut();
  cut.node = to_real(max(floor(to_f32(cells)), 0.0));
  cut.offset = sub(cells, cut.node);
  return cut;
}

fn find_edges(expansion: Expansion, run: u32) {
  let ends = array(Cut(), cuts[2u * run], cuts[2u * run + 1u], cut_at(whole(launch.nodes / 2u)));
  let clamps = vec2f(-1.0, 1.0) * to_f32(expansion.reach);
  // 1 for a clamp that lies in the region.
  var inside = vec2f();
  for (var end = 0u; end < 4u; end++) {
    let cut = ends[end];
    let y = y_at(expansion, add(cut.node, cut.offset), launch.nodes);
    let sign = select(-1.0, 1.0, end % 2u == 1u);
    let passed = select(vec2f(), vec2f(sign), vec2f(to_f32(y)) > clamps);
    let growing = passed[0] - passed[1];
    edges[end] = Edge(cut, y, growing, sign - growing);
    inside += passed;
  }
  for (var side = 0u; side < 2u; side++) {
    let sign = select(-1.0, 1.0, side == 1u);
    let y = scale(expansion.reach, sign);
    let cells = div(sub(y, expansion.lower), over_count(expansion.width, launch.nodes / 2u));
    edges[4u + side] = Edge(cut_at(cells), y, sign * inside[side], -sign * inside[side]);
  }
}

// ∫ tʰ exp(iuy (1 − t)) dt, from 0 to 1.
fn slow_integral(h: u32, angle: real) -> complex {
  var sum = complex();
  for (var j = LOW_FREQUENCY_TERMS; j > 0u; j--) {
    sum = complex_scale(div(ONE, whole(h + j)), complex_add(to_complex(ONE), times_i(complex_scale(angle, sum))));
  }
  return sum;
}

// ∫ sʰ exp(−iu (y − lower)) dy over the region, for each h.
fn integrals_at(expansion: Expansion, k: u32) -> Powers {
  let u = frequency_of(expansion, k);
  let is_low = to_f32(u) <= f32(LOW_FREQUENCY) * abs(to_f32(expansion.power));
  let wavelength = div(ONE, select(u, ONE, k == 0u));
  var sums = Powers();
  for (var index = 0u; index < 6u; index++) {
    let edge = edges[index];
    if (edge.growing == 0.0 && edge.clamped == 0.0) { continue; }
    let phase = phase_at(edge.cut, k);
    let s = clamped_at(expansion, edge.y);
    let of_one = complex_select(complex(ZERO, wavelength), to_complex(edge.y), k == 0u);
    var raised = ONE;
    var growing = complex();
    for (var h = 0u; h < launch.powers; h++) {
      let by_parts = complex_sub(to_complex(raised), complex_scale(mul(whole(h), expansion.power), growing));
      growing = complex_select(times_i(complex_scale(wavelength, by_parts)), complex(), is_low);
      if (is_low && edge.growing != 0.0) { growing = complex_scale(mul(raised, edge.y), slow_integral(h, mul(u, edge.y))); }
      let primitive = complex_add(shrunk(growing, edge.growing), complex_scale(scale(raised, edge.clamped), of_one));
      sums[h] = complex_mul_add(primitive, phase, sums[h]);
      raised = mul(raised, s);
    }
  }
  return sums;
}

fn serve(item: u32) {
  let at = position_of(item, launch.nodes / 4u);
  let expansion = expansions[to_index(owners[at.run])];
  find_edges(expansion, at.run);
  let entries = entries_of(at.index);
  var integrals: array<Powers, 2>;
  for (var side = 0u; side < 2u; side++) { integrals[side] = integrals_at(expansion, entries[side]); }
  let share = div(to_real(0.5), expansion.width);
  for (var h = 0u; h < launch.powers; h++) {
    pack(at.run * launch.powers + h, entries, array(complex_scale(share, integrals[0][h]), complex_scale(share, integrals[1][h])));
  }
}
