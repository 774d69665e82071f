// One pass of Stockham's FFT with a large radix. A workgroup transforms runs of `radix` values in its own memory, so up
// to SLOTS points take one pass, and up to its square two. The first joins are made as the values are read, and the
// last as they are written. Neighbouring invocations read and write neighbouring values.

var<workgroup> slots: array<complex, SLOTS>;

fn input_at(index: u32) -> complex {
  let value = before[index];
  if (launch.multiplies == 0u) { return value; }
  let factor = factors[index];
  return complex(mul(value[0], factor[0]), mul(value[1], factor[1]));
}

alias Four = array<complex, 4>;

// Of four transforms, in bit-reversed order and with their twiddles.
fn joined(a: complex, b: complex, c: complex, d: complex) -> Four {
  let even = array(complex_add(a, b), complex_sub(a, b));
  let odd = array(complex_add(c, d), times_i(complex_sub(c, d)));
  return Four(complex_add(even[0], odd[0]), complex_add(even[1], odd[1]), complex_sub(even[0], odd[0]), complex_sub(even[1], odd[1]));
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

fn start_of(point: u32, bits: u32) -> complex {
  let route = route_of(point, bits);
  let value = input_at(route.source);
  if (launch.span == 1u) { return value; }
  return complex_mul(value, roots[route.root]);
}

fn put_four(first: u32, at: u32, gap: u32, values: Four, is_last: bool, bits: u32) {
  if (is_last) {
    let to = route_of(first + at, bits).destination;
    let stride = gap * launch.span;
    after[to] = values[0];
    after[to + stride] = values[1];
    after[to + 2u * stride] = values[2];
    after[to + 3u * stride] = values[3];
  } else {
    slots[at] = values[0];
    slots[at + gap] = values[1];
    slots[at + 2u * gap] = values[2];
    slots[at + 3u * gap] = values[3];
  }
}

fn serve(item: u32, lane: u32) {
  let bits = firstLeadingBit(launch.radix);
  let first = item * SLOTS;
  let butterflies = min(launch.points - first, SLOTS) / 4u;
  let quarter = launch.radix / 4u;
  // A radix that is no power of four starts with joins of two.
  let is_odd = bits % 2u == 1u;

  for (var butterfly = lane; butterfly < butterflies; butterfly += CREW) {
    let r = butterfly & (quarter - 1u);
    let run = 4u * (butterfly - r);
    let a = start_of(first + run + r, bits);
    let b = start_of(first + run + r + 2u * quarter, bits);
    let c = start_of(first + run + r + quarter, bits);
    let d = start_of(first + run + r + 3u * quarter, bits);
    var values: Four;
    if (is_odd) { values = Four(complex_add(a, b), complex_sub(a, b), complex_add(c, d), complex_sub(c, d)); }
    else { values = joined(a, b, c, d); }
    put_four(first, run + (reverseBits(r) >> (32u - bits)), 1u, values, bits == 2u, bits);
  }

  for (var length = select(4u, 2u, is_odd); length < launch.radix; length *= 4u) {
    workgroupBarrier();
    for (var butterfly = lane; butterfly < butterflies; butterfly += CREW) {
      let k = butterfly & (length - 1u);
      let at = 4u * (butterfly - k) + k;
      let turn = k * (launch.size >> (firstLeadingBit(length) + 2u));
      let b = complex_mul(slots[at + length], roots[2u * turn]);
      let c = complex_mul(slots[at + 2u * length], roots[turn]);
      let d = complex_mul(slots[at + 3u * length], roots[3u * turn]);
      put_four(first, at, length, joined(slots[at], b, c, d), length == quarter, bits);
    }
  }
}
