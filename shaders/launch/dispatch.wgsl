// The item of an invocation, given its place among the items of its workgroup.
fn item_index(group: vec3u, place: u32) -> u32 {
  let first = (group.y * WORKGROUPS_PER_ROW + group.x) * ITEMS_PER_WORKGROUP;
  // Spelt out so that the compiler sees when a workgroup has only one item.
  return select(first + place, first, ITEMS_PER_WORKGROUP == 1u);
}

// One invocation of the last item proves to the host that this dispatch ran, in its turn and to its end.
fn sign_receipt(item: u32, lane: u32) {
  if (item + 1u == launch.items && lane == 0u) {
    receipt_tally = (((receipt_tally << 5u) | (receipt_tally >> 27u)) ^ launch.ticket) * TALLY_MULTIPLIER;
  }
}

// The roundoff of the precision that a plan is for, and of the f32 that it is made in.
fn target_roundoff() -> f32 { return power_of_two(-i32(launch.bits)); }
const PLAN_ROUNDOFF = 0x1p-24f;

// Which run of `count` an item is in, and where in it. Counts are powers of two.
struct Position { run: u32, index: u32 }

fn position_of(item: u32, count: u32) -> Position {
  return Position(item >> firstLeadingBit(count), item & (count - 1u));
}

fn over_count(x: real, count: u32) -> real { return scale(x, power_of_two(-i32(firstLeadingBit(count)))); }
