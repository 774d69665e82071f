// A real function on `nodes` nodes takes a complex FFT of half that length, with neighbouring nodes as one number.
// An item handles two entries of it that depend on each other: k and half − k, or 0 and half/2, which stand alone.

fn entries_of(k: u32) -> vec2u { return vec2u(k, select(launch.nodes / 2u - k, launch.nodes / 4u, k == 0u)); }

// Writes the two entries whose FFT is the function with these coefficients.
fn pack(run: u32, entries: vec2u, coefficients: array<complex, 2>) {
  let is_alone = entries[0] == 0u;
  for (var side = 0u; side < 2u; side++) {
    let own = coefficients[side];
    let alone = complex_select(complex(), own, side == 1u);
    let other = conjugate(complex_select(coefficients[1u - side], alone, is_alone));
    let odd = times_i(complex_mul(roots[entries[side]], complex_sub(own, other)));
    packed[run * (launch.nodes / 2u) + entries[side]] = complex_add(complex_add(own, other), odd);
  }
}

// The coefficient of a real function, from the FFT of its nodes.
fn unpack(run: u32, k: u32) -> complex {
  let half = launch.nodes / 2u;
  let own = conjugate(packed[run * half + k]);
  let other = packed[run * half + ((half - k) & (half - 1u))];
  let odd = times_i(complex_mul(conjugate(roots[k]), complex_sub(own, other)));
  return shrunk(complex_add(complex_add(own, other), odd), power_of_two(-1 - i32(firstLeadingBit(launch.nodes))));
}

// exp(i u offset × cell), for the kth frequency u.
fn offset_turn(k: u32, offset: real) -> complex {
  let turn = rotation(mul(over_count(to_real(4.0 * f32(k)), launch.nodes), mul(offset, HALF_PI)));
  return complex(turn.cosine, turn.sine);
}

// exp(−i u y) at a cut. The whole cells are reduced in integers, so that high frequencies keep their digits.
fn phase_at(cut: Cut, k: u32) -> complex {
  let node = to_index(cut.node);
  if (node == 0u && to_f32(cut.offset) == 0.0) { return to_complex(ONE); }
  return conjugate(complex_mul(roots[(k * node) & (launch.nodes - 1u)], offset_turn(k, cut.offset)));
}
