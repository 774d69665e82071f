// What the kernels of the adjoint expansion share (docs/adjoint.md).

const MOST_POWERS = HIGHEST_ORDER + 1u;
alias Powers = array<complex, MOST_POWERS>;

fn whole(n: u32) -> real { return to_real(f32(n)); }

fn frequency_of(expansion: Expansion, k: u32) -> real {
  return mul(whole(2u * k), div(HALF_PI, expansion.width));
}

// The window is half the period that the nodes span.
fn y_at(expansion: Expansion, cells: real, nodes: u32) -> real {
  return mul_add(cells, over_count(expansion.width, nodes / 2u), expansion.lower);
}

// The s whose powers are taken.
fn clamped_at(expansion: Expansion, y: real) -> real {
  return mul(expansion.power, real_max(negate(expansion.reach), real_min(y, expansion.reach)));
}
