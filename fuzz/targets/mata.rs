#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| vcsn_fuzz::automaton(text, "mata"));
