//! Finds every mistake in a site and its drills.

use std::collections::BTreeMap;
use std::path::Path;

use super::error::SiteError;
use super::source::Source;
use crate::drill::Drill;
use crate::installation::Installation;
use crate::site::{SETTINGS_FILE, Site};
use crate::standard::Fit;
use crate::text::{Diagnostic, Diagnostics, counted, parse, toml_file};

/// Any seed will do to read a drill.
const DRILL_SEED: u64 = 1;
/// More remarks than this are counted and not shown.
const MAX_REMARKS: usize = 10;

/// Says in a line what a sound site has, then how it fits its 340, and then gives any warnings.
///
/// `folder` may also be a built-in site's name. Here a site's folder of that name comes first.
pub fn check_site(folder: &Path) -> Result<String, SiteError> {
    let name = folder.to_string_lossy();
    let source = if folder.join(SETTINGS_FILE).exists() {
        Source::Folder(folder)
    } else {
        Source::named(&name)?
    };
    // Settings that cannot be read at all are an error, and not a mistake in the site.
    source.read(SETTINGS_FILE)?;
    let drills = source.drill_files()?;
    let (installation, mut mistakes) = commission(&source);
    mistakes.extend(check_drills(&source, &drills, installation.as_ref()));
    let Some(Installation { site, .. }) = &installation else {
        let mut report = report(folder, mistakes, &drills);
        if !drills.is_empty() {
            report += "\n\nIts drills are checked against it once its own files are valid.";
        }
        return Err(SiteError::Mistakes(report));
    };
    if !mistakes.is_empty() {
        return Err(SiteError::Mistakes(report(folder, mistakes, &drills)));
    }
    let mut lines = vec![summary(site, drills.len())];
    for start in &site.starts {
        let line = format!("--start {}: {}", start.name, start.about);
        lines.push(line.trim_end_matches([':', ' ']).into());
    }
    if let Some(fit) = Site::from_files(&site.files).ok().and_then(Fit::of) {
        lines.extend(fit.lines());
    }
    lines.extend(warnings(site).iter().map(|why| format!("but {why}")));
    Ok(lines.join("\n"))
}

/// The installation, if the site can run, and the mistakes in the site's own files.
fn commission(source: &Source<'_>) -> (Option<Installation>, Vec<Diagnostic>) {
    let site = match source.site() {
        Ok(site) => site,
        Err(Diagnostics(mistakes)) => return (None, mistakes),
    };
    let flaws = site.findings.flaws.clone();
    match Installation::fresh(site) {
        Ok(installation) => (Some(installation), flaws),
        Err(Diagnostics(mistakes)) => (None, [mistakes, flaws].concat()),
    }
}

/// With no installation, only the drills' TOML can be checked.
fn check_drills(
    source: &Source<'_>,
    files: &[String],
    installation: Option<&Installation>,
) -> Vec<Diagnostic> {
    let mut mistakes = Vec::new();
    let mut file_of_name = BTreeMap::new();
    for file in files {
        let text = match source.read(file) {
            Ok(text) => text,
            Err(why) => {
                mistakes.push(Diagnostic::whole_file(file, why));
                continue;
            }
        };
        let Some(installation) = installation else {
            if let Err(mistake) = toml_file::read::<toml::Table>(file, &text) {
                mistakes.push(mistake);
            }
            continue;
        };
        match Drill::read(file, &text, installation, DRILL_SEED) {
            Ok(drill) => {
                if let Some(other) = file_of_name.insert(drill.name, file) {
                    mistakes.push(name_given_twice(file, &text, other));
                }
            }
            Err(errors) => mistakes.extend(errors.0),
        }
    }
    mistakes
}

fn name_given_twice(file: &str, text: &str, other_file: &str) -> Diagnostic {
    let line_end_before = text.to_ascii_lowercase().find("\nname");
    let start = line_end_before.map_or(0, |at| at + 1);
    let why = format!("{other_file} has this name too");
    Diagnostic::within(file, text, start..start + "name".len(), why)
}

/// The mistakes of the settings, then of the site's other files, then of its drills.
fn report(folder: &Path, mut mistakes: Vec<Diagnostic>, drills: &[String]) -> String {
    mistakes.sort_by_cached_key(|mistake| {
        let is_settings = mistake.file == SETTINGS_FILE;
        let is_drill = drills.contains(&mistake.file);
        (!is_settings, is_drill, mistake.file.clone(), mistake.line)
    });
    let count = counted(mistakes.len(), "mistake");
    let mut report = format!("the site {} has {count}", folder.display());
    for mut mistake in mistakes {
        mistake.file = folder.join(&mistake.file).display().to_string();
        report += &format!("\n\n{mistake}");
    }
    report
}

fn summary(site: &Site, drills: usize) -> String {
    let points = counted(site.points.len(), "point");
    let mut summary = format!("{} is sound: {points}", site.name);
    if site.runs_standard_program {
        summary += &format!(" scanned every {}", parse::show_duration(site.scan_time));
    }
    let counts = [
        (site.contacts.len(), "contact"),
        (site.stations.len(), "set point station"),
        (site.dividers.len(), "divider"),
        (usize::from(site.logic.is_some()), "PDP-14 program"),
        (usize::from(site.pc20.is_some()), "PC20 program"),
        (site.counters.len(), "counter"),
        (site.faults.len(), "fault"),
        (drills, "drill"),
    ];
    for (count, noun) in counts {
        if count > 0 {
            summary += &format!(", {}", counted(count, noun));
        }
    }
    summary
}

fn warnings(site: &Site) -> Vec<String> {
    let mut remarks = site.findings.remarks.clone();
    remarks.sort_by_key(|remark| remark.file != SETTINGS_FILE);
    let mut warnings = site.findings.encoding_notes.clone();
    warnings.extend(site.pc20_cautions());
    warnings.extend(remarks.iter().take(MAX_REMARKS).map(Diagnostic::summary));
    if remarks.len() > MAX_REMARKS {
        let rest = counted(remarks.len() - MAX_REMARKS, "more remark");
        warnings.push(format!("this leaves out {rest}"));
    }
    warnings
}
