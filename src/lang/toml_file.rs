//! Reads the TOML of sites and drills, whose keys and keywords may be in either case.

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::Diagnostic;

/// Keys whose values are our own words, not the user's text.
const KEYWORD_KEYS: [&str; 3] = ["program", "model", "machine"];
/// The keys of a drill's variants are the user's names, which the drill's text must match.
const VERBATIM_KEY: &str = "variant";

pub fn read<T: DeserializeOwned>(file: &str, text: &str) -> Result<T, Diagnostic> {
    let located =
        |error: toml::de::Error| Diagnostic::within(file, text, error.span().unwrap_or(0..0), error.message());
    let mut root = DeTable::parse(text).map_err(located)?;
    fold_table(root.get_mut()).map_err(|span| Diagnostic::within(file, text, span, "this key is given twice"))?;
    T::deserialize(Deserializer::from(root)).map_err(located)
}

/// Fails with the place of a key that differs from another only in case.
fn fold_table(table: &mut DeTable<'_>) -> Result<(), std::ops::Range<usize>> {
    for (mut key, mut value) in std::mem::take(table) {
        key.get_mut().to_mut().make_ascii_lowercase();
        fold_value(key.get_ref(), value.get_mut())?;
        let span = key.span();
        if table.insert(key, value).is_some() {
            return Err(span);
        }
    }
    Ok(())
}

fn fold_value(key: &str, value: &mut DeValue<'_>) -> Result<(), std::ops::Range<usize>> {
    match value {
        _ if key == VERBATIM_KEY => {}
        DeValue::String(word) if KEYWORD_KEYS.contains(&key) => word.to_mut().make_ascii_lowercase(),
        DeValue::Table(table) => fold_table(table)?,
        DeValue::Array(items) => items.iter_mut().try_for_each(|item| fold_value(key, item.get_mut()))?,
        _ => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::read;

    #[test]
    fn keys_and_keywords_fold_but_the_users_text_does_not() {
        let written =
            "TITLE = 'Tank A'\n[Plant]\nModel = 'REACTOR'\n[[FAULT]]\nMachine = 'Hang'\n[[Variant]]\nPump = 'P1'";
        let meant =
            "title = 'Tank A'\n[plant]\nmodel = 'reactor'\n[[fault]]\nmachine = 'hang'\n[[variant]]\nPump = 'P1'";
        assert_eq!(read::<toml::Table>("f", written).ok(), Some(toml::from_str(meant).unwrap()));
        assert!(read::<toml::Table>("f", "name = 1\nNAME = 2").is_err());
    }
}
