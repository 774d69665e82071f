// Gathers several results into the one buffer that a job reads back.

fn serve(item: u32) { copy[launch.offset + item] = original[item]; }
