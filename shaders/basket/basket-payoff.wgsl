// A basket's payoff on the nodes of a lattice. It has no loops, which lavapipe counts (see horner.wgsl).

alias Assets = array<real, BASKET_ASSETS>;

// Unlike real_max, these tell apart two double-floats whose upper halves are equal.
fn larger_of(a: real, b: real) -> real { return select(a, b, to_f32(sub(b, a)) > 0.0); }
fn smaller_of(a: real, b: real) -> real { return select(a, b, to_f32(sub(b, a)) < 0.0); }

fn growths_at(entry: u32) -> Assets {
  let run = launch.nodes0 + launch.nodes1 + launch.nodes2 + launch.nodes3;
  return Assets(growths[entry], growths[entry + run], growths[entry + 2u * run], growths[entry + 3u * run]);
}

fn grown(assets: Assets, entry: u32) -> Assets {
  let by = growths_at(entry);
  return Assets(mul(assets[0], by[0]), mul(assets[1], by[1]), mul(assets[2], by[2]), mul(assets[3], by[3]));
}

// What the nodes of a line along the last axis have in common.
fn assets_of_line(line: u32) -> Assets {
  let plane = line / launch.nodes2;
  let of_plane = grown(growths_at(plane / launch.nodes1), launch.nodes0 + plane % launch.nodes1);
  return grown(of_plane, launch.nodes0 + launch.nodes1 + line % launch.nodes2);
}

fn combined(a: real, b: real) -> real {
  if (launch.payoff == SUM_PAYOFF) { return add(a, b); }
  return select(larger_of(a, b), smaller_of(a, b), launch.payoff == MIN_PAYOFF);
}

fn payoff_at(of_line: Assets, node: u32) -> real {
  let assets = grown(of_line, launch.nodes0 + launch.nodes1 + launch.nodes2 + node);
  let basket = combined(combined(assets[0], assets[1]), combined(assets[2], assets[3]));
  return real_min(real_max(scale(sub(basket, date[0].strike), to_f32(date[0].sign)), ZERO), date[0].cap);
}
