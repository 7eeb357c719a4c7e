/// Texts that the fuzzers have found faults with, made small.
const FOUND: &[&str] = &[""];

#[test]
fn the_tour_and_all_that_was_found_pass() {
    for text in FOUND.iter().chain([&include_str!("../../examples/tour.fmc")]) {
        println!("{text:?}");
        crate::parser(text);
        crate::formatter(text);
        crate::checker(text);
    }
}
