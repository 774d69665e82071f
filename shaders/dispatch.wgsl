// The item of an invocation, given its place among the items of its workgroup.
fn item_index(group: vec3u, place: u32) -> u32 {
  let first = (group.y * WORKGROUPS_PER_ROW + group.x) * ITEMS_PER_WORKGROUP;
  // Spelt out so that the compiler sees when a workgroup has only one item.
  return select(first + place, first, ITEMS_PER_WORKGROUP == 1u);
}
