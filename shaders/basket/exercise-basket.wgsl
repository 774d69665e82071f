// A Bermudan basket's decision at one date.

fn serve(item: u32) {
  var value = payoff_at(assets_of_line(item / launch.nodes3), item % launch.nodes3);
  if (launch.holds == 1u) { value = larger_of(value, values[item]); }
  values[item] = value;
}
