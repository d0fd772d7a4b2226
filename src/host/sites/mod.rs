//! Sites, from the binary or from the user's folders: opening, checking and making them.

mod check;
mod error;
mod new_folder;
mod new_site;
mod source;

pub use check::check_site;
pub use error::SiteError;
pub use new_site::{copy_reactor, site_from_readings};
pub use source::{has_same_files, read_in_folder};

use crate::installation::Installation;
use crate::site::Site;
use source::Source;

/// A built-in site by name, or a site's folder.
pub fn site(name: &str) -> Result<Site, SiteError> {
    let source = Source::named(name)?;
    let name = name.to_owned();
    source
        .site()
        .map_err(|errors| SiteError::Unusable { name, errors })
}

/// The same, set to begin in one of its starting states, or else in its first.
pub fn site_at(name: &str, start: Option<&str>) -> Result<Site, SiteError> {
    let mut site = site(name)?;
    site.choose_start(start)?;
    Ok(site)
}

/// A fresh installation of the same site, in another of its starting states.
pub fn restarted(installation: &Installation, start: &str) -> Result<Installation, SiteError> {
    let name = installation.site.name.clone();
    let mut site = Site::from_files(&installation.site.files)
        .map_err(|errors| SiteError::Unusable { name, errors })?;
    site.choose_start(Some(start))?;
    fresh_installation(site)
}

pub fn fresh_installation(site: Site) -> Result<Installation, SiteError> {
    let name = site.name.clone();
    Installation::fresh(site).map_err(|errors| SiteError::Unusable { name, errors })
}
