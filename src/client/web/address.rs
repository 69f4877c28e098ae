//! Where the server listens, and the address by which a browser reaches that.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::str::FromStr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListenAddress {
    /// A name or an IP address, without brackets.
    pub host: String,
    pub port: u16,
}

impl FromStr for ListenAddress {
    type Err = &'static str;

    /// A port alone is on loopback.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
        let host = if host.is_empty() { "127.0.0.1" } else { host.trim_matches(['[', ']']) };
        let port =
            port.parse().or(Err("use ADDRESS:PORT, such as 0.0.0.0:8080, and put -- before a command"))?;
        Ok(Self { host: host.to_owned(), port })
    }
}

impl fmt::Display for ListenAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, port {}", self.host, self.port)
    }
}

/// For a server that listens everywhere, an address that another machine is likely to reach.
pub fn to_visit(mut bound: SocketAddr) -> SocketAddr {
    if bound.ip().is_unspecified() {
        let interfaces = nix::ifaddrs::getifaddrs().into_iter().flatten();
        let mut addresses =
            interfaces.filter_map(|interface| Some(interface.address?.as_sockaddr_in()?.ip()));
        bound.set_ip(IpAddr::V4(
            addresses.find(|address| !address.is_loopback()).unwrap_or(Ipv4Addr::LOCALHOST),
        ));
    }
    bound
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_address_that_is_written_out_leaves_loopback() {
        for (text, host) in [
            ("80", "127.0.0.1"),
            (":80", "127.0.0.1"),
            ("0.0.0.0:80", "0.0.0.0"),
            ("[::1]:80", "::1"),
            ("oven.local:80", "oven.local"),
        ] {
            assert_eq!(text.parse(), Ok(ListenAddress { host: host.into(), port: 80 }));
        }
        for text in ["", "python3", "0.0.0.0", "a:65536"] {
            assert!(text.parse::<ListenAddress>().is_err(), "{text}");
        }
    }

    #[test]
    fn the_printed_address_is_one_that_a_browser_can_open() {
        let visited = to_visit("0.0.0.0:80".parse().unwrap());
        assert!(!visited.ip().is_unspecified() && visited.port() == 80);
    }
}
