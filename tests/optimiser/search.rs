//! The reactor's steady state and its prices, worked out apart from both the plant and the 340.

const LITRES_PER_GALLON: f64 = 3.785_411_784;
/// The search tries every multiple of this, in degrees F and in GPM.
const GRID: f64 = 0.05;
const TEMPERATURE_STOPS: (f64, f64) = (112.0, 134.0);
const FEED_STOPS: (f64, f64) = (16.0, 32.0);

/// What the set points have to be chosen for. Temperatures are in degrees F.
#[derive(Clone, Copy)]
pub struct Disturbances {
    pub coolant: f64,
    pub feed: f64,
    pub impurity: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct SetPoints {
    pub temperature: f64,
    pub feed: f64,
}

fn kelvin(fahrenheit: f64) -> f64 {
    (fahrenheit + 459.67) / 1.8
}

/// Dollars an hour, or none if the coolant valve cannot hold the reactor there.
pub fn profit(at: SetPoints, given: Disturbances) -> Option<f64> {
    let reactor = kelvin(at.temperature);
    let litres = at.feed * LITRES_PER_GALLON;
    let rate = 7.2e10 * (-8750.0 / reactor).exp();
    let converted = rate / (rate + litres / 100.0);
    let heat = litres * (50_000.0 * converted + 239.0 * (kelvin(given.feed) - reactor));
    let jacket = reactor - heat / 50_000.0;
    let water = heat / 4184.0 / LITRES_PER_GALLON / (jacket - kelvin(given.coolant));

    let tar = given.impurity * converted * (at.temperature - 110.0).powi(2);
    let grade = (1.0 - 0.015 * (tar - 50.0)).clamp(0.0, 1.0);
    let sales = 0.5 * grade * litres * converted;
    let costs = 0.05 * at.feed + 0.01 * water + 0.25 * (water - 10.0).max(0.0);
    let can_be_held = (2.0..=25.0).contains(&water);
    can_be_held.then_some(60.0 * (sales - costs))
}

fn settings((low, high): (f64, f64)) -> impl Iterator<Item = f64> {
    let steps = ((high - low) / GRID).round() as u32;
    (0..=steps).map(move |step| low + f64::from(step) * GRID)
}

/// The most profitable set points between the stations' stops, and their profit.
pub fn best(given: Disturbances) -> (SetPoints, f64) {
    let grid = settings(TEMPERATURE_STOPS).flat_map(|temperature| {
        settings(FEED_STOPS).map(move |feed| SetPoints { temperature, feed })
    });
    grid.filter_map(|at| Some((at, profit(at, given)?)))
        .max_by(|(_, one), (_, other)| one.total_cmp(other))
        .unwrap()
}
