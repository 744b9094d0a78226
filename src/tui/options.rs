//! The settings that can be changed without leaving: strategies, size, timeout and seed.

use std::time::Duration;

use crate::check::{STRATEGIES, Settings};

const SIZES: [usize; 11] = [
    5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000, 1_000_000,
];
const TIMEOUT_MILLIS: [u64; 10] = [
    100, 200, 500, 1000, 2000, 5000, 10_000, 30_000, 60_000, 300_000,
];
const HARDER: u32 = 10;

#[derive(Clone, Copy)]
pub enum Setting {
    Strategy(&'static str),
    Size,
    Timeout,
    Seed,
}

impl Setting {
    pub fn all() -> Vec<Setting> {
        let strategies = STRATEGIES.iter().copied().map(Setting::Strategy);
        let numbers = [Setting::Size, Setting::Timeout, Setting::Seed];
        strategies.chain(numbers).collect()
    }

    /// Its name and its value.
    pub fn show(self, settings: &Settings) -> (&'static str, String) {
        match self {
            Setting::Strategy(name) if settings.is_on(name) => (name, "on".into()),
            Setting::Strategy(name) => (name, "off".into()),
            Setting::Size => ("size", settings.size.to_string()),
            Setting::Timeout => ("timeout", format!("{:?}", settings.timeout)),
            Setting::Seed => ("seed", settings.seed.to_string()),
        }
    }

    pub fn turn(self, settings: &mut Settings, up: bool) {
        match self {
            Setting::Strategy(name) => {
                let on = STRATEGIES
                    .iter()
                    .filter(|it| settings.is_on(it) != (**it == name));
                settings.strategies = on.map(|it| it.to_string()).collect();
            }
            Setting::Size => settings.size = next(SIZES, settings.size, up),
            Setting::Timeout => {
                let timeouts = TIMEOUT_MILLIS.map(Duration::from_millis);
                settings.timeout = next(timeouts, settings.timeout, up);
            }
            Setting::Seed => {
                settings.seed = settings.seed.saturating_add_signed(if up { 1 } else { -1 });
            }
        }
    }
}

/// Ten times the values and the time.
pub fn harder(settings: &Settings) -> Settings {
    Settings {
        size: settings.size.saturating_mul(HARDER as usize),
        tuning: settings.tuning.times(HARDER as usize),
        timeout: settings.timeout.saturating_mul(HARDER),
        ..settings.clone()
    }
}

fn next<T: Copy + Ord, const N: usize>(notches: [T; N], now: T, up: bool) -> T {
    let notches = notches.into_iter();
    let next = if up {
        notches.filter(|it| *it > now).min()
    } else {
        notches.filter(|it| *it < now).max()
    };
    next.unwrap_or(now)
}
