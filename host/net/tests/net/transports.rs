//! TLS and WebSocket.

use std::io::{self, Cursor, Read, Write};
use std::sync::Arc;

use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned, crypto};
use tokio_tungstenite::tungstenite::{self, ClientRequestBuilder, Message, WebSocket};
use wasmrti_net::client::{self, Client, Stream};
use wasmrti_net::frame::Frame;
use wasmrti_net::{Endpoint, Identity, Transport};

use crate::support::*;

const CERTIFICATE: &[u8] = include_bytes!("fixtures/localhost.crt");
const KEY: &[u8] = include_bytes!("fixtures/localhost.key");

fn tls(stream: Box<dyn Stream>) -> Box<dyn Stream> {
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_slice(CERTIFICATE).unwrap()).unwrap();
    let config = ClientConfig::builder_with_provider(Arc::new(crypto::aws_lc_rs::default_provider()));
    let config = config.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots);
    let connection = ClientConnection::new(Arc::new(config.with_no_client_auth()), "localhost".try_into().unwrap());
    Box::new(StreamOwned::new(connection.unwrap(), stream))
}

struct Messages {
    socket: WebSocket<Box<dyn Stream>>,
    unread: Cursor<Vec<u8>>,
}

impl Read for Messages {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        if self.unread.position() == self.unread.get_ref().len() as u64 {
            let message = self.socket.read().map_err(io::Error::other)?.into_data();
            let frame = Frame::parse(&message, usize::MAX).unwrap();
            assert_eq!(frame.map_or(0, |frame| frame.size()), message.len(), "one frame in each message");
            self.unread = Cursor::new(message.into());
        }
        self.unread.read(buf)
    }
}

impl Write for Messages {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.socket.send(Message::binary(buf.to_vec())).map(|()| buf.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn request() -> ClientRequestBuilder {
    ClientRequestBuilder::new("ws://localhost/".parse().unwrap())
}

fn dial(endpoint: Endpoint) -> io::Result<Box<dyn Stream>> {
    let mut stream: Box<dyn Stream> = Box::new(client::socket(endpoint.address)?);
    if endpoint.transport.is_encrypted() {
        stream = tls(stream);
    }
    if matches!(endpoint.transport, Transport::WebSocket | Transport::SecureWebSocket) {
        let (socket, _) =
            tungstenite::client(request(), stream).map_err(|error| io::Error::other(error.to_string()))?;
        stream = Box::new(Messages { socket, unread: Cursor::default() });
    }
    Ok(stream)
}

fn on_every_transport() -> Rti {
    rti_with(|config| {
        config.endpoints.extend(["tls://:0", "ws://:0", "wss://:0"].map(|text| text.parse::<Endpoint>().unwrap()));
        config.identity = Some(Identity::from_pem(CERTIFICATE, KEY).unwrap());
    })
}

#[test]
fn federates_on_all_four_transports_share_an_execution() {
    let rti = on_every_transport();
    let members = rti.server.endpoints().iter().map(|&endpoint| {
        let mut client = Client::open(Box::new(move || dial(endpoint))).unwrap();
        client.connect().unwrap();
        enter(&mut client, &endpoint.to_string());
        client
    });
    let mut members: Vec<Client> = members.collect();
    for sender in 0..4 {
        for tag in [vec![sender as u8; 3], vec![sender as u8; 3_000_000]] {
            send(&mut members[sender], &tag, None);
            for receiver in (0..4).filter(|&receiver| receiver != sender) {
                assert!(next_tag(&mut members[receiver]) == tag);
            }
        }
    }
    for member in members {
        assert_eq!(member.resumes(), 0);
        member.terminate().unwrap();
    }
}

#[test]
fn plain_frames_on_another_transport_get_no_session() {
    let rti = on_every_transport();
    for endpoint in &rti.server.endpoints()[1..] {
        assert!(Client::tcp(endpoint.address).is_err());
    }
    rti.assert_serves();
}

#[test]
fn a_web_page_is_let_in_only_where_there_is_a_password() {
    for (password, admitted) in [(None, false), (Some("secret".to_owned()), true)] {
        let rti = rti_with(|config| (config.endpoints, config.password) = (vec!["ws://:0".parse().unwrap()], password));
        let request = request().with_header("Origin", "http://localhost");
        assert_eq!(tungstenite::client(request, client::socket(rti.address).unwrap()).is_ok(), admitted);
    }
}

#[test]
fn a_stranger_cannot_park_a_large_message() {
    let rti = rti_with(|config| {
        config.endpoints = vec!["ws://:0".parse().unwrap()];
        config.limits.greeting = std::time::Duration::from_secs(3600);
    });
    let (mut socket, _) = tungstenite::client(request(), client::socket(rti.address).unwrap()).unwrap();
    // The header of a masked binary message of 32 MiB, and a quarter of it.
    let start = [&[0x82, 0xff][..], &(32u64 << 20).to_be_bytes(), &vec![0; 8 << 20]].concat();
    let _ = socket.get_mut().write_all(&start);
    let closed = socket.get_mut().read(&mut [0]).map_err(|error| error.kind());
    assert!(matches!(closed, Ok(0) | Err(io::ErrorKind::ConnectionReset)), "{closed:?}");
}

#[test]
fn a_file_that_holds_no_certificate_or_key_is_named() {
    let error = |certificate, key| Identity::from_pem(certificate, key).err().unwrap().to_string();
    assert!(error(KEY, KEY).contains("no certificate"));
    assert!(error(CERTIFICATE, CERTIFICATE).contains("no unencrypted private key"));
}
