// The second factor of a date's convolution. Multiplying the continuation value by an indicator on the nodes is
// the Toeplitz product of Feng and Lin's (4.1), and holds both the Toeplitz and the Hankel part of COS's (33).

// Of the exercise region, or for COS of the rest of its window, which is half the period.
fn indicator_term(run: u32, k: u32) -> complex {
  var ends = complex();
  var cells = ZERO;
  for (var side = 0u; side < 2u; side++) {
    let cut = cuts[2u * run + side];
    ends = complex_sub(phase_at(cut, k), ends);
    cells = sub(add(cut.node, cut.offset), cells);
  }
  var share = over_count(cells, launch.nodes);
  if (launch.rule == COS_RULE) {
    ends = complex_sub(to_complex(to_real(-2.0 * f32(k % 2u))), ends);
    share = sub(to_real(0.5), share);
  }
  let per_turn = div(ONE, mul(to_real(4.0 * f32(max(k, 1u))), HALF_PI));
  return complex_select(complex_scale(per_turn, times_i(ends)), to_complex(share), k == 0u);
}

// Of the continuation value, on the grid that has a node at the upper cut.
fn moved_term(run: u32, k: u32) -> complex {
  let term = terms[run * launch.terms + k];
  return complex_mul(complex(term.carriedRe, term.carriedIm), offset_turn(k, cuts[2u * run + 1u].offset));
}

fn serve(item: u32) {
  let at = position_of(item, launch.nodes / 4u);
  let entries = entries_of(at.index);
  var coefficients: array<complex, 2>;
  for (var side = 0u; side < 2u; side++) {
    if (is_conv()) { coefficients[side] = moved_term(at.run, entries[side]); }
    else { coefficients[side] = indicator_term(at.run, entries[side]); }
  }
  pack(at.run, entries, coefficients);
}
