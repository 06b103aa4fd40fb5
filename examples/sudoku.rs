//! A partial instance: the model knows the rule of sudoku, and Rust gives it the board and the clues. Listing all
//! scenarios solves the puzzle, and proves that it has one solution.

use reach::{Atom, Partial, Spec, Symmetry};

const MODEL: &str = "
    sig Digit {}
    sig Cell { digit: one Digit }
    sig Unit { cells: set Cell }
    run { all u: Unit, d: Digit | one u.cells & digit.d } for 9 Digit, 81 Cell, 27 Unit";

const PUZZLE: &str = "\
    3...6..1.\
    ....9...2\
    ..135..7.\
    .1...7.3.\
    .....6...\
    .345.2...\
    .5....8.3\
    4.......1\
    ..781....";

/// The row, the column and the box of a cell.
fn units(cell: u32) -> [u32; 3] {
    [cell / 9, 9 + cell % 9, 18 + cell / 27 * 3 + cell % 9 / 3]
}

fn solutions(spec: &Spec, puzzle: &str) -> reach::Result<Vec<String>> {
    let (cell, digit) = (|n| Atom::object("Cell", n), |n| Atom::object("Digit", n));
    let board = (0..81).flat_map(|n| units(n).map(|unit| [Atom::object("Unit", unit), cell(n)]));
    let clues = (0..).zip(puzzle.chars()).filter_map(|(n, clue)| Some([cell(n), digit(clue.to_digit(10)?)]));
    let partial = Partial::new()
        .exactly(spec.sig("Digit")?, (1..=9).map(|n| [digit(n)]))
        .exactly(spec.field("cells")?, board)
        .must(spec.field("digit")?, clues);

    // Two solutions count as two even if a symmetry of the clues maps one to the other.
    let all = spec.enumerator(0)?.with_partial(&partial)?.with_symmetry(Symmetry::Off).with_limit(2);
    let digits = spec.field("digit")?;
    let read = |scenario: reach::Scenario| {
        let filled = scenario.field(digits);
        let of_cell = |n| (1..=9).find(|&value| filled.contains(&[cell(n), digit(value)]));
        (0..81).filter_map(of_cell).map(|value| value.to_string()).collect()
    };
    all.scenarios().map(|scenario| Ok(read(scenario?))).collect()
}

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(MODEL)?;
    let [solution] = &solutions(&spec, PUZZLE)?[..] else { panic!("the puzzle has one solution") };
    (0..9).for_each(|row| println!("{}   {}", &PUZZLE[9 * row..][..9], &solution[9 * row..][..9]));
    assert!(PUZZLE.chars().zip(solution.chars()).all(|(clue, value)| clue == '.' || clue == value));

    // No clue is to spare.
    let fewer = PUZZLE.replacen(|clue: char| clue != '.', ".", 1);
    assert_eq!(solutions(&spec, &fewer)?.len(), 2);
    Ok(())
}
