//! The tables and keys of a drill's file, as TOML gives them.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

pub type Text = Spanned<String>;
/// The texts that take the place of `{name}`.
pub type Variant = BTreeMap<String, String>;

/// What is read before a variant's values are put in.
#[derive(Deserialize)]
pub struct Outline {
    pub format: Spanned<u32>,
    #[serde(default)]
    pub variant: Vec<Variant>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenDrill {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default, rename = "variant")]
    _variants: Vec<Variant>,
    pub name: Text,
    pub title: String,
    pub level: Option<u8>,
    pub briefing: String,
    pub key: Option<Text>,
    #[serde(default)]
    pub chart: Vec<Text>,
    pub band: Option<Spanned<WrittenBand>>,
    pub limit: Text,
    #[serde(default)]
    pub uses: Vec<Text>,
    pub start: Option<Text>,
    pub setup: Option<Text>,
    pub answer: Text,
    #[serde(default)]
    pub event: Vec<WrittenEvent>,
    pub step: Spanned<Vec<WrittenStep>>,
    #[serde(default)]
    pub never: Vec<WrittenNever>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenEvent {
    pub when: Option<Text>,
    pub after: Option<Text>,
    pub r#do: Text,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenStep {
    pub task: String,
    pub done: Text,
    pub hold: Option<Text>,
    pub within: Option<Text>,
    pub after: Option<Vec<Spanned<usize>>>,
    #[serde(default)]
    pub hint: String,
    #[serde(default)]
    pub why: String,
    pub page: Option<Text>,
    #[serde(default)]
    pub controls: Vec<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenNever {
    pub what: String,
    pub when: Text,
    pub hold: Option<Text>,
    pub cost: Option<u32>,
    #[serde(default)]
    pub why: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenBand {
    pub point: Text,
    pub low: f64,
    pub high: f64,
    pub cost: u32,
    #[serde(default)]
    pub why: String,
}
