// One pass of Stockham's FFT with a large radix. A workgroup fills its own memory with runs of `radix` values and
// transforms them there. So up to WORKGROUP_RADIX points take one pass, and up to its square two.

var<workgroup> slots: array<complex, WORKGROUP_RADIX>;

fn input_at(index: u32) -> complex {
  let value = before[index];
  if (launch.multiplies == 0u) { return value; }
  let factor = factors[index];
  return complex(mul(value[0], factor[0]), mul(value[1], factor[1]));
}

// Joins four transforms of this length, which lie in bit-reversed order.
fn join_four(butterfly: u32, length: u32) {
  let k = butterfly & (length - 1u);
  let at = 4u * (butterfly - k) + k;
  let turn = k * (launch.size >> (firstLeadingBit(length) + 2u));
  let a = slots[at];
  let b = complex_mul(slots[at + length], roots[2u * turn]);
  let c = complex_mul(slots[at + 2u * length], roots[turn]);
  let d = complex_mul(slots[at + 3u * length], roots[3u * turn]);
  let even = array(complex_add(a, b), complex_sub(a, b));
  let odd = array(complex_add(c, d), times_i(complex_sub(c, d)));
  slots[at] = complex_add(even[0], odd[0]);
  slots[at + length] = complex_add(even[1], odd[1]);
  slots[at + 2u * length] = complex_sub(even[0], odd[0]);
  slots[at + 3u * length] = complex_sub(even[1], odd[1]);
}

// Where the value that a slot starts with comes from, its twiddle, and where the value that it ends with goes.
struct Route { source: u32, root: u32, destination: u32 }

fn route_of(point: u32, bits: u32) -> Route {
  let r = point & (launch.radix - 1u);
  let stride = launch.size >> bits;
  let join = (point >> bits) & (stride - 1u);
  let first = point & ~(launch.size - 1u);
  let k = join & (launch.span - 1u);
  let root = r * k * (stride >> firstLeadingBit(launch.span));
  return Route(first + join + r * stride, root, first + ((join - k) << bits) + k + r * launch.span);
}

fn serve(item: u32, lane: u32) {
  let bits = firstLeadingBit(launch.radix);
  let first = item * WORKGROUP_RADIX;
  let used = min(launch.points - first, WORKGROUP_RADIX);

  for (var slot = lane; slot < used; slot += CREW) {
    let route = route_of(first + slot, bits);
    var value = input_at(route.source);
    if (launch.span > 1u) { value = complex_mul(value, roots[route.root]); }
    slots[(slot & ~(launch.radix - 1u)) + (reverseBits(slot) >> (32u - bits))] = value;
  }
  workgroupBarrier();

  if (bits % 2u == 1u) {
    for (var at = 2u * lane; at < used; at += 2u * CREW) {
      let pair = array(slots[at], slots[at + 1u]);
      slots[at] = complex_add(pair[0], pair[1]);
      slots[at + 1u] = complex_sub(pair[0], pair[1]);
    }
    workgroupBarrier();
  }
  for (var length = 1u + bits % 2u; length < launch.radix; length *= 4u) {
    for (var butterfly = lane; butterfly < used / 4u; butterfly += CREW) { join_four(butterfly, length); }
    workgroupBarrier();
  }

  for (var slot = lane; slot < used; slot += CREW) { after[route_of(first + slot, bits).destination] = slots[slot]; }
}
