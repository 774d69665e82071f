// Bounds the exponent at each point, for the host to choose contours by.

fn serve(item: u32) {
  let probe = probes[item];
  let values = model_moment(load_model(to_index(probe.constants)), complex(probe.re, probe.im), probe.maturity);
  results[item] = Moment(values[0], values[1]);
}
