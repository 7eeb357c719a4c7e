/// Texts that the fuzzers have found faults with, made small.
const FOUND: &[&str] = &[
    // Line ends of two kinds, one of them in a broken item.
    "]\r\r\rf = 4\n\ng = ]\n",
    "f = ]\rg = [\n1]\n\nh = ]\r\nk = 1",
    // A misspelling of a name that is a keyword in a block.
    "\nfew(x) = { add(x) }",
    // A signature whose colon starts a line, above a line that only a type can go on with.
    "a\n:⊥\n..r",
];

#[test]
fn the_tour_and_all_that_was_found_pass() {
    for text in FOUND.iter().chain([&include_str!("../../examples/tour.fmc")]) {
        println!("{text:?}");
        crate::parser(text);
        crate::formatter(text);
        crate::checker(text);
    }
}
