//! What an operator decides about a server.

use std::fmt;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ServerConfig, crypto};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transport {
    Tcp,
    Tls,
    WebSocket,
    SecureWebSocket,
}

impl Transport {
    const ALL: [Self; 4] = [Self::Tcp, Self::Tls, Self::WebSocket, Self::SecureWebSocket];

    fn scheme_and_port(self) -> (&'static str, u16) {
        match self {
            Self::Tcp => ("tcp", 15164),
            Self::Tls => ("tls", 15165),
            Self::WebSocket => ("ws", 80),
            Self::SecureWebSocket => ("wss", 443),
        }
    }

    pub fn is_encrypted(self) -> bool {
        matches!(self, Self::Tls | Self::SecureWebSocket)
    }
}

/// Where to listen: `[tcp|tls|ws|wss://][HOST][:PORT]`, or a port alone. The host defaults to loopback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Endpoint {
    pub transport: Transport,
    pub address: SocketAddr,
}

impl Endpoint {
    pub fn is_loopback(&self) -> bool {
        self.address.ip().to_canonical().is_loopback()
    }
}

impl FromStr for Endpoint {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (scheme, rest) = text.split_once("://").unwrap_or(("tcp", text));
        let transport = Transport::ALL.into_iter().find(|transport| transport.scheme_and_port().0 == scheme);
        let transport = transport.ok_or_else(|| format!("the scheme {scheme:?} is not tcp, tls, ws or wss"))?;
        let rest = rest.trim_end_matches('/');
        let (host, port) = match rest.rsplit_once(':') {
            Some((host, port)) if !host.contains(':') || host.ends_with(']') => (host, Some(port)),
            None if !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()) => ("", Some(rest)),
            _ => (rest, None),
        };
        let port = match port {
            Some(port) => port.parse().map_err(|_| format!("the port {port:?} is not a number from 0 to 65535"))?,
            None => transport.scheme_and_port().1,
        };
        let address = match host.trim_start_matches('[').trim_end_matches(']') {
            "" => (Ipv4Addr::LOCALHOST, port).into(),
            // Java tries a name's IPv4 address first.
            host => (host, port)
                .to_socket_addrs()
                .ok()
                .and_then(|found| found.min_by_key(SocketAddr::is_ipv6))
                .ok_or_else(|| format!("the host {host:?} has no address"))?,
        };
        Ok(Self { transport, address })
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.transport {
            Transport::Tcp => write!(f, "{}", self.address),
            other => write!(f, "{}://{}", other.scheme_and_port().0, self.address),
        }
    }
}

/// The certificate chain and private key with which the server proves itself over TLS.
#[derive(Clone)]
pub struct Identity(pub(crate) Arc<ServerConfig>);

impl Identity {
    pub fn from_pem(certificates: &[u8], key: &[u8]) -> Result<Self, StartError> {
        let chain = CertificateDer::pem_slice_iter(certificates).collect::<Result<Vec<_>, _>>().unwrap_or_default();
        if chain.is_empty() {
            return Err(StartError::Identity("the certificate file holds no certificate in PEM form".into()));
        }
        let key = PrivateKeyDer::from_pem_slice(key)
            .map_err(|_| StartError::Identity("the key file holds no unencrypted private key in PEM form".into()))?;
        ServerConfig::builder_with_provider(Arc::new(crypto::aws_lc_rs::default_provider()))
            .with_safe_default_protocol_versions()
            .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
            .map(|config| Self(Arc::new(config)))
            .map_err(|error| StartError::Identity(format!("the certificate and key cannot be used: {error}")))
    }
}

/// Bounds on what peers can take, and on how long they can keep others waiting.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Federates connected at once, counting those that may still resume.
    pub connections: usize,
    pub executions: usize,
    /// From opening a connection to a successful `connect`.
    pub greeting: Duration,
    /// A connection on which no frame comes for this long is broken. Clients send a heartbeat each minute.
    pub silence: Duration,
    /// A federate whose connection stays broken for this long is resigned.
    pub lost_after: Duration,
    /// Bytes of large frames that all peers together may have partly sent.
    pub arriving: usize,
    /// Bytes of FOM modules in all executions together.
    pub modules: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            connections: 480,
            executions: 1024,
            greeting: Duration::from_secs(10),
            silence: Duration::from_secs(180),
            lost_after: Duration::from_secs(30),
            arriving: 1 << 30,
            modules: 512 << 20,
        }
    }
}

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Config {
    pub endpoints: Vec<Endpoint>,
    /// What a federate must present when it connects.
    pub password: Option<String>,
    /// Allows an address other than loopback with no password.
    pub waive_password: bool,
    pub identity: Option<Identity>,
    pub limits: Limits,
}

impl Config {
    pub fn new(endpoints: impl IntoIterator<Item = Endpoint>) -> Self {
        Self { endpoints: endpoints.into_iter().collect(), ..Self::default() }
    }

    /// Finds what is unsafe or missing, before anything listens.
    pub fn check(&self) -> Result<(), StartError> {
        if self.password.as_ref().is_some_and(String::is_empty) {
            return Err(StartError::EmptyPassword);
        }
        for &endpoint in &self.endpoints {
            if !endpoint.is_loopback() && self.password.is_none() && !self.waive_password {
                return Err(StartError::NoPassword(endpoint));
            } else if endpoint.transport.is_encrypted() && self.identity.is_none() {
                return Err(StartError::NoIdentity(endpoint));
            }
        }
        Ok(())
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    #[error("other machines can reach {0}, so it needs a password")]
    NoPassword(Endpoint),
    #[error("the password is empty")]
    EmptyPassword,
    #[error("{0} needs a certificate and a key")]
    NoIdentity(Endpoint),
    #[error("{0}")]
    Identity(String),
    #[error("cannot listen on {0}: {1}")]
    Listen(Endpoint, io::Error),
    #[error("cannot start the network thread: {0}")]
    Thread(io::Error),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endpoint_may_leave_out_its_scheme_host_or_port() {
        for (given, meant) in [
            ("", "127.0.0.1:15164"),
            ("4000", "127.0.0.1:4000"),
            (":0", "127.0.0.1:0"),
            ("127.0.0.2", "127.0.0.2:15164"),
            ("tls://", "tls://127.0.0.1:15165"),
            ("ws://127.0.0.1:8080/", "ws://127.0.0.1:8080"),
            ("wss://[::1]", "wss://[::1]:443"),
            ("tcp://[::1]:9", "[::1]:9"),
            ("::1", "[::1]:15164"),
        ] {
            assert_eq!(given.parse::<Endpoint>().unwrap().to_string(), meant);
        }
        assert!("udp://127.0.0.1:1".parse::<Endpoint>().unwrap_err().contains("\"udp\""));
        assert!("127.0.0.1:70000".parse::<Endpoint>().unwrap_err().contains("\"70000\""));
    }

    // Only the check runs: nothing here opens a socket.
    #[test]
    fn an_address_other_than_loopback_needs_a_password_or_a_waiver() {
        let config = |text: &str| Config::new([text.parse().unwrap()]);
        for open in ["0.0.0.0", "[::]:1", "ws://0.0.0.0:1"] {
            assert!(matches!(config(open).check(), Err(StartError::NoPassword(_))));
            assert!(Config { waive_password: true, ..config(open) }.check().is_ok());
            assert!(Config { password: Some("x".into()), ..config(open) }.check().is_ok());
            assert!(matches!(
                Config { password: Some(String::new()), ..config(open) }.check(),
                Err(StartError::EmptyPassword)
            ));
        }
        assert!(config("[::1]:1").check().is_ok());
        assert!(matches!(config("tls://").check(), Err(StartError::NoIdentity(_))));
    }
}
