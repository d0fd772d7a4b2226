//! Lets its owner's terminals in to a plant. Only the owner can open its socket.

use std::sync::mpsc;

use super::{Handle, Visitor};
use crate::host::control::Answer;
use crate::host::sockets::{Service, Stream};
use crate::host::{Error, Rights};
use crate::ui::connection::{Connection, turn_away};
use crate::ui::protocol::Hello;

pub struct OwnPlant(pub Handle);

impl Service for OwnPlant {
    const MAX_CONNECTIONS: usize = 64;

    fn serve(&self, stream: Stream) {
        let name = stream.peer().ok().and_then(|peer| peer.name);
        let Some((connection, hello)) = Connection::accept(stream) else {
            return;
        };
        match hello {
            Hello::Seat(terminal, options) => {
                let visitor = Visitor {
                    name: name.unwrap_or_else(|| "owner".into()),
                    rights: if options.is_watcher {
                        Rights::Watcher
                    } else {
                        Rights::Owner
                    },
                    terminal,
                    options,
                    watched: None,
                };
                self.0.attend(visitor, connection);
            }
            Hello::Status => {
                let (sender, reports) = mpsc::channel();
                self.0.report(move |report| _ = sender.send(report));
                if let Ok(report) = reports.recv() {
                    connection.close(Answer::success(report.line()));
                }
            }
            Hello::Student(..) | Hello::Board(_) | Hello::Command(..) => {
                connection.close(Answer::failure(Error::wrong("this plant is not a class")));
            }
        }
    }

    fn refuse(&self, stream: Stream) {
        let why = Error::wrong("this plant has too many connections");
        turn_away(stream, Answer::failure(why));
    }
}
