// Joins the powers' parts into the continuation value at a node.

fn serve(item: u32) {
  let at = position_of(item, launch.nodes);
  let expansion = expansions[to_index(owners[at.run])];
  let s = clamped_at(expansion, y_at(expansion, whole(at.index), launch.nodes));
  var sum = ZERO;
  var raised = ONE;
  for (var h = 0u; h < launch.powers; h++) {
    let entry = (at.run * launch.powers + h) * launch.nodes + at.index;
    sum = mul_add(parts[entry], select(raised, masks[entry], launch.masked == 1u), sum);
    raised = mul(raised, s);
  }
  values[item] = sum;
}
