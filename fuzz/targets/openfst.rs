#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vcsn_fuzz::openfst(bytes));
