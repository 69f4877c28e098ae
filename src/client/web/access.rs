//! Which requests are answered.

use std::net::IpAddr;

use anyhow::{Context, Result};
use axum::extract::Request;
use axum::http::header::{HOST, ORIGIN};
use axum::http::uri::Authority;
use constant_time_eq::constant_time_eq;
use rustix::rand::{GetRandomFlags, getrandom};

pub struct Access {
    /// The token is the first part of every path.
    pub token: String,
    own_names: [String; 4],
}

impl Access {
    /// `given_host` is what the server was told to listen on.
    pub fn new(given_host: &str) -> Result<Self> {
        let mut random = [0; 16];
        // The kernel never cuts a read of so few bytes short.
        getrandom(&mut random, GetRandomFlags::empty()).context("cannot make a token")?;
        let machine = rustix::system::uname().nodename().to_string_lossy().into_owned();
        Ok(Self {
            token: format!("{:032x}", u128::from_ne_bytes(random)),
            own_names: ["localhost".into(), given_host.into(), format!("{machine}.local"), machine],
        })
    }

    /// Another site can have a browser call this server, and can point a name of its own at this machine. So a
    /// request has to name this machine, and to come from no page but this server's. Returns the host that the
    /// request names.
    pub fn check(&self, request: &Request, local_address: IpAddr) -> Result<String, &'static str> {
        let hosts: Vec<_> = request.headers().get_all(HOST).iter().map(|host| host.to_str()).collect();
        let host = match hosts[..] {
            [Ok(host)] if self.is_own(host, local_address) => host,
            _ => {
                return Err("This server does not go by that name. Use the address that segpanel printed.");
            }
        };
        let own_origin = format!("http://{host}");
        let mut origins = request.headers().get_all(ORIGIN).iter();
        if !origins.all(|origin| origin.as_bytes().eq_ignore_ascii_case(own_origin.as_bytes())) {
            return Err("Another site may not use this page.");
        }
        let token = request.uri().path().split('/').nth(1).unwrap_or_default();
        match constant_time_eq(token.as_bytes(), self.token.as_bytes()) {
            true => Ok(host.to_owned()),
            false => Err("Use the whole address that segpanel printed. It is a new one at each start."),
        }
    }

    /// Any port will do, as a tunnel has another port.
    fn is_own(&self, host: &str, local_address: IpAddr) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else {
            return false;
        };
        let name = authority.host().trim_matches(['[', ']']);
        match name.parse::<IpAddr>() {
            Ok(address) => address.is_loopback() || address == local_address.to_canonical(),
            Err(_) => self.own_names.iter().any(|own| own.eq_ignore_ascii_case(name)),
        }
    }
}
