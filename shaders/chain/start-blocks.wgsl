// A generator in the variance, at each frequency of the log-price.

fn serve(item: u32) {
  let area = launch.size * launch.size;
  let entry = item % area;
  let k = to_real(f32(item / area));
  blocks[item] = complex(sub(parts[entry], mul(mul(k, k), parts[2u * area + entry])), mul(k, parts[area + entry]));
}
