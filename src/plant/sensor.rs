//! Sensors: a value in its own units into millivolts at the 340's terminals.

/// NIST ITS-90 reference function for type J: millivolts from degrees C, up to 760 and above it.
const TYPE_J: [&[f64]; 2] = [
    &[
        0.0,
        5.038_118_781_5e-2,
        3.047_583_693e-5,
        -8.568_106_572e-8,
        1.322_819_529_5e-10,
        -1.705_295_833_7e-13,
        2.094_809_069_7e-16,
        -1.253_839_533_6e-19,
        1.563_172_569_7e-23,
    ],
    &[
        2.964_562_568_1e2,
        -1.497_612_778_6,
        3.178_710_392_4e-3,
        -3.184_768_670_1e-6,
        1.572_081_900_4e-9,
        -3.069_136_905_6e-13,
    ],
];
const TYPE_J_FAHRENHEIT: (f64, f64) = (-346.0, 2192.0);

/// 4 to 20 mA through 8 ohms, which leaves the 200 mV range room to read over.
const LIVE_ZERO: f64 = 32.0;
const SPAN: f64 = 128.0;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Sensor {
    /// A thermocouple in degrees F, referenced to 32 F.
    TypeJ,
    /// A 4 to 20 mA transmitter over the point's range.
    Linear,
}

impl Sensor {
    pub fn millivolts(self, value: f64, (min, max): (f64, f64)) -> f64 {
        match self {
            Self::TypeJ => {
                let celsius = (value.clamp(TYPE_J_FAHRENHEIT.0, TYPE_J_FAHRENHEIT.1) - 32.0) / 1.8;
                TYPE_J[usize::from(celsius > 760.0)].iter().rev().fold(0.0, |sum, term| sum * celsius + term)
            }
            // A working transmitter always draws enough to be told from a broken wire.
            Self::Linear => LIVE_ZERO + SPAN * ((value - min) / (max - min)).clamp(-0.1, 1.5),
        }
    }

    /// The value that gives `millivolts`.
    pub fn value(self, millivolts: f64, range: (f64, f64)) -> f64 {
        match self {
            Self::Linear => range.0 + (millivolts - LIVE_ZERO) / SPAN * (range.1 - range.0),
            Self::TypeJ => {
                let halve = |(low, high): (f64, f64), _| match (low + high) / 2.0 {
                    middle if self.millivolts(middle, range) < millivolts => (middle, high),
                    middle => (low, middle),
                };
                (0..40).fold(TYPE_J_FAHRENHEIT, halve).0
            }
        }
    }

    pub fn is_linear(self) -> bool {
        self == Self::Linear
    }

    /// What the terminals show when the sensor's circuit is open. A thermocouple is biased to burn out downscale.
    pub fn open_circuit(self) -> f64 {
        match self {
            Self::TypeJ => -50.0,
            Self::Linear => 0.0,
        }
    }

    /// A reading below this many millivolts is a broken sensor.
    pub fn least_credible(self) -> f64 {
        match self {
            Self::TypeJ => -9.0,
            Self::Linear => LIVE_ZERO / 2.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Sensor;

    #[test]
    fn type_j_agrees_with_the_its_90_tables() {
        for (celsius, millivolts) in [(-200.0, -7.890), (0.0, 0.0), (100.0, 5.269), (500.0, 27.393), (1000.0, 57.953)] {
            let fahrenheit = celsius * 1.8 + 32.0;
            assert!((Sensor::TypeJ.millivolts(fahrenheit, (0.0, 1.0)) - millivolts).abs() < 0.001, "{celsius}");
            assert!((Sensor::TypeJ.value(millivolts, (0.0, 1.0)) - fahrenheit).abs() < 0.05, "{celsius}");
        }
    }

    #[test]
    fn a_transmitter_spans_its_range_and_never_looks_broken() {
        let millivolts = |value| Sensor::Linear.millivolts(value, (50.0, 150.0));
        assert_eq!((millivolts(50.0), millivolts(150.0)), (32.0, 160.0));
        assert!(millivolts(-1e9) > Sensor::Linear.least_credible());
    }
}
