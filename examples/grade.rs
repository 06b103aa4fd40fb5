//! Grades students' predicates against a reference, with the smallest scenario that shows each mistake.

use reach::{Command, Enumerator, Error, Formula, Spec, Style};

const MODEL: &str = "sig Course {} sig Task { needs: set Task }";
const REFERENCE: &str = "no ^needs & iden";

/// Prints what is wrong with an answer, and gives its grade.
fn grade(spec: &Spec, reference: &Formula, answer: &str) -> reach::Result<String> {
    let answer = match spec.formula(answer) {
        Err(Error::Read(error)) => {
            println!("{}", error.render(Style::Plain));
            return Ok("unreadable".to_owned());
        }
        parsed => parsed?,
    };
    for warning in &answer.warnings {
        println!("{}", warning.render(&answer.sources, Style::Plain));
    }
    let mut faults = Vec::new();
    for (fault, verb, claim) in [
        ("too weak", "accepts", answer.term.implies(reference)),
        ("too strong", "rejects", reference.implies(&answer.term)),
    ] {
        let command = Command::check("grade", claim).with_scope(4);
        if let Some(witness) = Enumerator::new(spec.model(), &command)?.smallest()? {
            print!("It wrongly {verb}:\n{witness}");
            faults.push(fault);
        }
    }
    Ok(if faults.is_empty() { "equivalent within the scope".to_owned() } else { faults.join(" and ") })
}

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(MODEL)?;
    let reference = spec.formula(REFERENCE)?.term;
    for (answer, expected) in [
        ("all t: Task | t not in t.^needs", "equivalent within the scope"),
        ("no needs & iden", "too weak"),
        ("no needs.needs", "too strong"),
        ("all t: Task | t.needs != Course", "too weak and too strong"),
        ("^needs & iden", "unreadable"),
    ] {
        println!("> {answer}");
        let grade = grade(&spec, &reference, answer)?;
        println!("Grade: {grade}\n");
        assert_eq!(grade, expected);
    }
    Ok(())
}
