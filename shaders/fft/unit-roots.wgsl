// A table of twiddles, which every date of an induction reads again.

fn serve(item: u32) { roots[item] = half_turns(2u * item, launch.items); }
