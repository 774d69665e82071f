// Evaluates the exponent on each node and writes the coefficients of a put's series in log-moneyness
// (docs/methods.md, "The series"). TILE_LANES invocations serve a tile.

// exp(−i uₙ a) = exp(iπ n left_parts / RANGE_PARTS), reduced in integers.
fn phase_of_lower_end(n: u32, left_parts: u32) -> complex {
  const QUARTER_TURN = i32(RANGE_PARTS / 2u);
  let parts = i32((n * left_parts) % (2u * RANGE_PARTS));
  let quarters = (parts + QUARTER_TURN / 2) / QUARTER_TURN;
  let rest = f32(parts - quarters * QUARTER_TURN) / f32(QUARTER_TURN);
  let turn = reduced_rotation(quarters, mul(to_real(rest), HALF_PI));
  return complex(turn.cosine, turn.sine);
}

@compute @workgroup_size(TILE_LANES, ITEMS_PER_WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
  let item = item_index(group, local.y);
  if (item >= launch.items) { return; }
  let tile = tiles[item];
  let model = load_model(to_index(tile.constants));

  for (var i = local.x; i < to_index(tile.terms); i += TILE_LANES) {
    let n = to_index(tile.termsBefore) + i + 1u;
    let u = mul(to_real(f32(n)), tile.step);
    let phase = phase_of_lower_end(n, to_index(tile.leftParts));
    let characteristic = complex_exp(model_exponent(model, complex(ZERO, u), tile.maturity)[0]);
    // Aₙ/uₙ = 2 Re(φ(uₙ) exp(−i uₙ a))/(nπ).
    let divisor = mul(to_real(f32(n)), HALF_PI);
    let density = complex_mul(characteristic, phase)[0];
    let damping = select(u, ZERO, launch.digital == 1u);
    let weight = div(negate(density), mul(divisor, mul_add(damping, damping, ONE)));
    coefficients[to_index(tile.firstOutput) + i] = complex_scale(weight, complex_mul(complex(damping, ONE), phase));
  }
}
