//! Markdown tables, and figures that remember whether a cap made them a bound.

use std::fmt::{self, Display};
use std::ops::{Add, Div};

/// A run's wall-clock time. If it is capped, the whole run would take longer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Time {
    pub(super) seconds: f64,
    pub(super) is_capped: bool,
}

impl Time {
    pub(super) fn whole(seconds: f64) -> Self {
        Self { seconds, is_capped: false }
    }

    /// The sums of Reach's and of Alloy's times, and their ratio, in words.
    pub(super) fn totals(times: &[(Self, Self)]) -> String {
        let (ours, theirs) =
            times.iter().fold(<(Self, Self)>::default(), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        format!("Reach {ours}, Alloy {theirs}, speed-up {}", theirs / ours)
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { seconds: self.seconds + other.seconds, is_capped: self.is_capped || other.is_capped }
    }
}

impl Div for Time {
    type Output = Ratio;

    fn div(self, other: Self) -> Ratio {
        Ratio {
            value: self.seconds / other.seconds,
            may_be_more: self.is_capped,
            may_be_less: other.is_capped,
        }
    }
}

impl Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.is_capped { "> " } else { "" };
        match self.seconds {
            ..1e-3 => write!(f, "{mark}{} µs", rounded(self.seconds * 1e6)),
            ..1.0 => write!(f, "{mark}{} ms", rounded(self.seconds * 1e3)),
            _ => write!(f, "{mark}{} s", rounded(self.seconds)),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Count {
    pub(super) total: u64,
    pub(super) reused: u64,
    pub(super) time: Time,
}

impl Count {
    pub(super) fn new(total: u64, time: Time) -> Self {
        Self { total, reused: 0, time }
    }

    /// Whether two runs of one enumeration can both be right, given that a capped one has not found everything.
    fn agrees_with(self, other: Self) -> bool {
        (self.time.is_capped || self.total >= other.total)
            && (other.time.is_capped || other.total >= self.total)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ratio {
    value: f64,
    may_be_more: bool,
    may_be_less: bool,
}

impl Ratio {
    pub(super) fn of(value: f64) -> Self {
        Self { value, may_be_more: false, may_be_less: false }
    }
}

impl Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.may_be_more, self.may_be_less) {
            (true, true) => f.write_str("unknown"),
            (true, false) => write!(f, "≥ {}×", rounded(self.value)),
            (false, true) => write!(f, "≤ {}×", rounded(self.value)),
            (false, false) => write!(f, "{}×", rounded(self.value)),
        }
    }
}

/// A column of ratios, each with the name of its row.
#[derive(Default)]
pub(super) struct Ratios(Vec<(String, Ratio)>);

impl Ratios {
    pub(super) fn note(&mut self, row: &str, ratio: Ratio) -> Ratio {
        self.0.push((row.to_owned(), ratio));
        ratio
    }
}

impl Display for Ratios {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut known: Vec<_> =
            self.0.iter().filter(|(_, ratio)| !(ratio.may_be_more && ratio.may_be_less)).collect();
        known.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        let (Some(least), Some(most)) = (known.first(), known.last()) else { return f.write_str("no rows") };
        let mean = Ratio {
            value: (known.iter().map(|(_, ratio)| ratio.value.ln()).sum::<f64>() / known.len() as f64).exp(),
            may_be_more: known.iter().any(|(_, ratio)| ratio.may_be_more),
            may_be_less: known.iter().any(|(_, ratio)| ratio.may_be_less),
        };
        write!(f, "geometric mean {mean} over {} rows, ", known.len())?;
        write!(f, "minimum {} ({}), maximum {} ({})", least.1, least.0, most.1, most.0)?;
        match self.0.len() - known.len() {
            0 => Ok(()),
            unknown => write!(f, ", without {unknown} rows where both runs were capped"),
        }
    }
}

/// Prints each row as it is measured, and the summary at the end.
pub(super) struct Table {
    summary: Vec<String>,
    agrees: bool,
}

impl Table {
    pub(super) fn new(title: &str, columns: &[&str]) -> Self {
        println!(
            "\n### {title}\n\n| {} |\n| --- |{}",
            columns.join(" | "),
            " ---: |".repeat(columns.len() - 1)
        );
        Self { summary: Vec::new(), agrees: true }
    }

    pub(super) fn row(&self, cells: &[&dyn Display]) {
        let cells: Vec<String> = cells.iter().map(|cell| cell.to_string().replace('|', "\\|")).collect();
        println!("| {} |", cells.join(" | "));
    }

    pub(super) fn summarize(&mut self, line: String) {
        self.summary.push(line);
    }

    /// Fails the benchmark unless two answers agree.
    pub(super) fn check(&mut self, agrees: bool, row: &str, answers: fmt::Arguments<'_>) {
        if !agrees {
            self.agrees = false;
            self.summary.push(format!("**Disagreement** on {row}: {answers}."));
        }
    }

    /// As `check`, for two named runs of one enumeration.
    pub(super) fn check_counts(&mut self, row: &str, one: (&str, Count), other: (&str, Count)) {
        let totals = format_args!("{} {}, {} {}", one.0, one.1.total, other.0, other.1.total);
        self.check(one.1.agrees_with(other.1), row, totals);
    }

    /// Returns whether every check held.
    pub(super) fn finish(self) -> bool {
        println!();
        self.summary.iter().for_each(|line| println!("- {line}"));
        self.agrees
    }
}

/// With commas between the thousands.
pub(super) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub(super) fn mebibytes(peak: f64) -> String {
    format!("{peak:.1} MiB")
}

fn rounded(value: f64) -> String {
    match value {
        ..10.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => grouped(value.round() as u64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_capped_run_may_find_fewer_but_never_more() {
        let count = |total, is_capped| Count::new(total, Time { seconds: 1.0, is_capped });
        assert!(count(5, false).agrees_with(count(5, false)));
        assert!(!count(5, false).agrees_with(count(4, false)));
        assert!(count(5, false).agrees_with(count(4, true)));
        assert!(!count(6, true).agrees_with(count(5, false)));
    }

    #[test]
    fn a_cap_makes_a_ratio_and_its_mean_a_bound() {
        let (capped, mut ratios) = (Time { seconds: 20.0, is_capped: true }, Ratios::default());
        assert_eq!(ratios.note("a", capped / Time::whole(0.01)).to_string(), "≥ 2,000×");
        assert_eq!(ratios.note("b", Time::whole(1.0) / Time::whole(0.05)).to_string(), "20.0×");
        assert_eq!(ratios.note("c", capped / capped).to_string(), "unknown");
        assert_eq!(
            ratios.to_string(),
            "geometric mean ≥ 200× over 2 rows, minimum 20.0× (b), maximum ≥ 2,000× (a), \
             without 1 rows where both runs were capped"
        );
    }
}
