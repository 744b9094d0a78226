//! Sizes, times and seeds, as users write them.

use std::time::Duration;

pub const MAX_SIZE: usize = 1_000_000;
/// Each worker reserves a large stack.
const MAX_JOBS: usize = 1024;
const MAX_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

pub fn size(text: &str) -> Result<usize, String> {
    count(text, MAX_SIZE)
}

pub fn jobs(text: &str) -> Result<usize, String> {
    count(text, MAX_JOBS)
}

fn count(text: &str, most: usize) -> Result<usize, String> {
    let count = text.parse().ok().filter(|it| (1..=most).contains(it));
    count.ok_or(format!("expected a number from 1 to {most}"))
}

/// VDMJ's seeds may be negative.
pub fn seed(text: &str) -> Result<u64, String> {
    let seed = text
        .parse()
        .or_else(|_| text.parse().map(i64::cast_unsigned));
    seed.map_err(|_| "expected a whole number".into())
}

/// A number with a unit. A bare number is refused, as VDM's tools disagree on what it counts.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match &text[number.len()..] {
        "ms" => Some(0.001),
        "s" => Some(1.0),
        "m" | "min" => Some(60.0),
        _ => None,
    };
    let seconds = unit.zip(number.trim().parse::<f64>().ok());
    seconds
        .and_then(|(unit, number)| Duration::try_from_secs_f64(unit * number).ok())
        .filter(|time| !time.is_zero())
        .map(|time| time.min(MAX_TIMEOUT))
        .ok_or("expected a time above zero with its unit, such as `500ms` or `2s`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_needs_a_unit() {
        assert_eq!(duration("500ms"), Ok(Duration::from_millis(500)));
        assert_eq!(duration("1.5s"), Ok(Duration::from_millis(1500)));
        for wrong in ["5", "s", "0s", "-1s", "infs", "2 weeks"] {
            assert!(duration(wrong).is_err(), "{wrong}");
        }
    }
}
