//! Serves the link for a running station. It never blocks, so no client can hold up the plant.

use std::io::{ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::Duration;

use crate::host::files::reason;
use crate::pdp14::link::Line;
use crate::station::Station;

/// A new connection beyond this many displaces the oldest, which may be one that died unnoticed.
const MAX_CLIENTS: usize = 8;
const READ_BYTES: usize = 4096;

struct Connection {
    stream: TcpStream,
    line: Line,
    unsent: Vec<u8>,
}

pub struct Server {
    listener: TcpListener,
    connections: Vec<Connection>,
}

impl Server {
    /// How often to serve it while it is in use: about one character's time.
    pub const INTERVAL: Duration = Duration::from_millis(1);

    pub fn listen(address: &str) -> Result<Self, String> {
        let listener = TcpListener::bind(&super::socket_addresses(address)?[..])
            .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
            .map_err(|error| format!("cannot serve the link at {address}: {}", reason(&error)))?;
        Ok(Self { listener, connections: Vec::new() })
    }

    pub fn address(&self) -> Option<SocketAddr> {
        self.listener.local_addr().ok()
    }

    /// Someone is connected, and would like to be served often.
    pub fn is_in_use(&self) -> bool {
        !self.connections.is_empty()
    }

    pub fn serve(&mut self, station: &mut Station) {
        if let Ok((stream, _)) = self.listener.accept()
            && stream.set_nonblocking(true).and_then(|()| stream.set_nodelay(true)).is_ok()
        {
            self.connections.push(Connection { stream, line: Line::default(), unsent: Vec::new() });
            self.connections.drain(..self.connections.len().saturating_sub(MAX_CLIENTS));
        }
        self.connections.retain_mut(|connection| match connection.serve(station) {
            Ok(is_open) => is_open,
            Err(error) => matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted),
        });
    }
}

impl Connection {
    /// A client that does not take its replies is not listened to until it does.
    fn serve(&mut self, station: &mut Station) -> std::io::Result<bool> {
        if self.unsent.is_empty() {
            let mut characters = [0; READ_BYTES];
            let count = self.stream.read(&mut characters)?;
            if count == 0 {
                return Ok(false);
            }
            let replies =
                characters[..count].iter().filter_map(|&it| self.line.receive(it, |request| station.link(request)));
            self.unsent.extend(replies.flat_map(|reply| reply.encode()));
        }
        let sent = self.stream.write(&self.unsent)?;
        self.unsent.drain(..sent);
        Ok(true)
    }
}
