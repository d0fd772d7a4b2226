//! Who sits where. The first place is the one that is saved, and it is there even with nobody at it.

use std::path::PathBuf;

use super::guest::Guest;
use super::handle::{GuestId, Visitor};
use super::{Server, Tenancy};
use crate::drill::Origin;
use crate::host::control::Answer;
use crate::host::{Context, Draft, Error, Lifetime, Rights, Runtime, Seat, files, sites};
use crate::installation::Section;
use crate::site::Site;
use crate::ui::console::Console;
use crate::ui::layout::SMALLEST;
use crate::ui::protocol::{Outbox, Reply, SeatOptions};
use crate::ui::theme::Theme;
use crate::ui::view::{Companion, Tone, View};

const MAX_SEATS: usize = 16;
/// A student's own, apart from those who watch.
const MAX_STUDENT_SEATS: usize = 4;

pub(super) struct Place {
    pub console: Console,
    pub guest: Option<Guest>,
}

impl Place {
    /// Whether somebody is here who can work the plant.
    pub fn has_operator(&self) -> bool {
        self.guest.is_some() && self.console.seat.rights != Rights::Watcher
    }

    pub fn companion(&self) -> Option<Companion> {
        Some(Companion {
            name: self.guest.as_ref()?.name.clone(),
            is_watching: self.console.seat.rights == Rights::Watcher,
        })
    }
}

/// What is saved with the installation.
pub(super) fn settings(runtime: &Runtime, places: &[Place], spare_drafts: &[Draft]) -> Section {
    let home = &places[0].console;
    let operators = places[1..].iter().filter(|place| place.has_operator());
    let drafts = operators.map(|place| &place.console.seat.draft);
    let is_unsaved = |draft: &&Draft| draft.is_changed() && draft.text != home.seat.draft.text;
    let drafts: Vec<&Draft> = drafts.chain(spare_drafts).filter(is_unsaved).collect();
    let settings = home.view.settings(&Context::new(runtime, &home.seat));
    settings.encode(&drafts)
}

impl Server {
    pub(super) fn join(&mut self, id: GuestId, visitor: Visitor, outbox: Outbox) {
        let number = match self.make_place(&visitor) {
            Ok(number) => number,
            Err(error) => {
                outbox(Reply::Close(Answer::failure(error)));
                return;
            }
        };
        if visitor.rights != Rights::Watcher {
            self.welcome_back(number);
        }
        let place = &mut self.places[number];
        let guest = Guest::seat(id, visitor, outbox, &mut place.console, &self.runtime);
        place.guest = Some(guest);
        self.is_awaiting_starter = false;
        self.introduce();
    }

    /// Gives the place's number.
    fn make_place(&mut self, visitor: &Visitor) -> Result<usize, Error> {
        self.make_room(visitor.rights)?;
        let is_home = visitor.rights != Rights::Watcher && self.places[0].guest.is_none();
        if !is_home {
            let mut seat = Seat::new(&mut self.runtime);
            seat.rights = visitor.rights;
            let view = View::new(Theme::default(), SMALLEST);
            let console = Console::new(&mut self.runtime, seat, view);
            self.places.push(Place {
                console,
                guest: None,
            });
        }
        let number = if is_home { 0 } else { self.places.len() - 1 };
        if visitor.rights == Rights::Owner
            && let Err(error) = self.apply_options(number, &visitor.options)
        {
            self.places
                .truncate(self.places.len() - usize::from(!is_home));
            return Err(error);
        }
        Ok(number)
    }

    /// Seats whose links have died unnoticed must not lock their own user out.
    fn make_room(&mut self, rights: Rights) -> Result<(), Error> {
        let seated = self.places.iter().filter(|place| place.guest.is_some());
        let students = seated.clone().filter(|place| place.has_operator()).count();
        let is_student = rights == Rights::Student;
        let is_full = seated.count() >= MAX_SEATS || (is_student && students >= MAX_STUDENT_SEATS);
        if !is_full {
            return Ok(());
        }
        let gives_way = |place: &Place| {
            let is_absent = place.guest.as_ref().is_some_and(Guest::seems_absent);
            rights != Rights::Watcher && (is_absent || (is_student && place.has_operator()))
        };
        let Some(number) = self.places.iter().position(gives_way) else {
            let why = format!("this plant has {MAX_SEATS} seats, and all are taken");
            return Err(Error::wrong(why));
        };
        if let Some(guest) = self.vacate(number) {
            guest.close(Answer::success(
                "this seat has been given to a newer terminal",
            ));
        }
        Ok(())
    }

    fn apply_options(&mut self, number: usize, options: &SeatOptions) -> Result<(), Error> {
        let console = &mut self.places[number].console;
        // Messages name a file as it was typed, wherever that leads to the same file.
        console.seat.folder = if options.folder == files::working_folder() {
            PathBuf::new()
        } else {
            options.folder.clone().into()
        };
        if let Some(line) = &options.first {
            let folder = console.seat.folder.clone();
            let seat = &mut console.seat;
            seat.interject(&mut self.runtime, line, &folder, Origin::Trainee)?;
        }
        if let Some(speed) = options.speed {
            self.runtime.set_speed(speed);
        }
        if options.keeps_running && self.runtime.lifetime == Lifetime::WithSeats {
            self.runtime.lifetime = Lifetime::Lasting;
        }
        Ok(())
    }

    /// Hands over text that another seat has left, and says what has happened meanwhile.
    fn welcome_back(&mut self, number: usize) {
        let mut news = std::mem::take(&mut self.warnings);
        let title = if news.is_empty() {
            "Welcome back"
        } else {
            "Saved state"
        };
        let now = self.runtime.installation.now();
        news.extend(self.absence.summary(now));
        self.absence.restart(now);
        if !self.places[number].console.seat.draft.is_changed()
            && let Some(draft) = self.orphaned_draft()
        {
            self.places[number].console.replace_draft(draft);
            news.push("The editor has unsaved text from another console.".into());
        }
        if self.has_site_changed() {
            let advice = "br340 ctl quit stops it, and the next start uses the new files";
            news.push(format!(
                "The site's files have changed since this plant started; {advice}."
            ));
        }
        if !news.is_empty() {
            self.places[number].console.tell(Tone::Reply, title, news);
        }
    }

    fn orphaned_draft(&mut self) -> Option<Draft> {
        let is_left = |place: &&Place| {
            let seems_absent = place.guest.as_ref().is_some_and(Guest::seems_absent);
            seems_absent && place.has_operator() && place.console.seat.draft.is_changed()
        };
        let left = self.places.iter().find(is_left);
        let draft = left.map(|place| place.console.seat.draft.clone());
        draft.or_else(|| self.spare_drafts.pop())
    }

    fn has_site_changed(&self) -> bool {
        let given = &self.runtime.catalog.site;
        let files = &self.runtime.installation.site.files;
        self.tenancy == Tenancy::Own
            && self.runtime.home_site.is_some()
            && !Site::is_built_in(given)
            && !sites::has_same_files(given.as_ref(), files)
    }

    /// Gives the guest, who is still to be told. Text that was not written is kept.
    pub(super) fn vacate(&mut self, number: usize) -> Option<Guest> {
        let was_operator = self.places[number].has_operator();
        let guest = self.places[number].guest.take();
        self.places[number].console.stand_up();
        let takes_over = was_operator && self.places[0].guest.is_none();
        if number > 0 {
            // The console opens again where its last user left it.
            if takes_over && !self.places[0].console.seat.is_busy() {
                self.places.swap(0, number);
            }
            let seat = self.places.remove(number).console.seat;
            // Nobody else has the rest of its model answer.
            if seat.is_demonstrating()
                && let Err(error) = self.runtime.leave_drill()
            {
                self.tell_operators(error.to_string());
            }
            if was_operator {
                self.keep_draft(seat.draft);
            }
        }
        self.runtime.save_soon();
        self.introduce();
        guest
    }

    fn keep_draft(&mut self, draft: Draft) {
        let home = &self.places[0].console.seat.draft;
        let is_same = |other: &Draft| other.text == draft.text;
        let is_kept = is_same(home) || self.spare_drafts.iter().any(is_same);
        if draft.is_changed() && !is_kept {
            self.spare_drafts.push(draft);
        }
    }

    /// Tells each seat who else is there.
    fn introduce(&mut self) {
        let everyone: Vec<_> = self.places.iter().map(Place::companion).collect();
        for (number, place) in self.places.iter_mut().enumerate() {
            let others = everyone
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != number);
            let others = others.filter_map(|(_, companion)| companion.clone());
            place.console.view.company.others = others.collect();
            if let Some(guest) = &mut place.guest {
                guest.draw_soon();
            }
        }
    }

    /// A seat that looks over a shoulder turns the page when the student does, and has their text.
    pub(super) fn follow_student(&mut self) {
        let student = &self.places[self.operator_place()].console;
        let page = student.view.page;
        let has_turned = self.followed_page.replace(page) != Some(page);
        let is_shoulder = |place: &Place| place.console.view.company.watched.is_some();
        if !self.places.iter().any(is_shoulder) {
            self.followed_page = None;
            return;
        }
        let draft = student.seat.draft.clone();
        for place in self.places.iter_mut().filter(|place| is_shoulder(place)) {
            if place.console.seat.draft.text != draft.text {
                place.console.replace_draft(draft.clone());
            }
            if has_turned {
                place.console.view.turn_to(page);
            }
        }
    }

    /// The first place at which somebody works the plant, or else the one that is saved.
    pub(super) fn operator_place(&self) -> usize {
        self.places
            .iter()
            .position(Place::has_operator)
            .unwrap_or(0)
    }
}
