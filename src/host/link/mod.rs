//! The Industrial 14 serial link over TCP.

mod client;
mod server;

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};

pub use client::Client;
pub use server::Server;

/// `ADDRESS:PORT`, or a bare port on loopback.
fn socket_addresses(text: &str) -> Result<Vec<SocketAddr>, String> {
    match text.trim_start_matches(':').parse::<u16>() {
        Ok(port) => Ok(vec![(Ipv4Addr::LOCALHOST, port).into()]),
        Err(_) => {
            text.to_socket_addrs().map(Iterator::collect).map_err(|_| format!("{text:?} is not a port or ADDRESS:PORT"))
        }
    }
}
