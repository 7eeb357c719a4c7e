#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| fmc_fuzz::formatter(text));
