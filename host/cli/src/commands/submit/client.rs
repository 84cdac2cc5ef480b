//! Requests to a server.

use std::io::{BufRead, BufReader, Read};
use std::net::IpAddr;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::Value;
use ureq::http::{Request, Response, StatusCode, Uri};
use ureq::tls::{PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Body};

/// How long a server may be away, as for a restart, or keep saying "too many requests".
const PATIENCE: Duration = Duration::from_secs(120);
const RETRY: Duration = Duration::from_millis(500);
const LONGEST_ANSWER: u64 = 32 << 20;

#[derive(Clone)]
pub struct Client {
    agent: Agent,
    url: String,
    token: String,
}

/// The server answered, and asking again would not help.
#[derive(Debug)]
struct Refused(String);

impl std::fmt::Display for Refused {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refused {}

/// Makes any text one part of a path or query.
pub fn escape(text: &str) -> String {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    text.bytes().map(|byte| if plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

pub fn json(response: Response<Body>) -> Result<Value> {
    serde_json::from_reader(BufReader::new(response.into_body().into_reader().take(LONGEST_ANSWER)))
        .context("the answer is not that of a wasmrti server")
}

impl Client {
    pub fn new(url: &str, token: &str, authorities: Option<&Path>) -> Result<Self> {
        let uri = url.parse::<Uri>().ok().filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let uri = uri.with_context(|| format!("`{url}` is not a URL that starts with http:// or https://"))?;
        let token = token.trim();
        ensure!(token.bytes().all(|byte| byte.is_ascii_graphic()), "WASMRTI_TOKEN holds something other than a token");

        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_connect(Some(Duration::from_secs(15)))
            .timeout_per_read(Some(PATIENCE))
            .timeout_per_write(Some(PATIENCE));
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        if host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback()) {
            config = config.proxy(None);
        }
        if let Some(path) = authorities {
            let pem = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
            let certificates: Vec<_> = ureq::tls::parse_pem(&pem)
                .filter_map(
                    |item| if let Ok(PemItem::Certificate(certificate)) = item { Some(certificate) } else { None },
                )
                .collect();
            ensure!(!certificates.is_empty(), "{} holds no certificate in PEM form", path.display());
            config =
                config.tls_config(TlsConfig::builder().root_certs(RootCerts::new_with_certs(&certificates)).build());
        }
        Ok(Self { agent: config.build().into(), url: url.trim_end_matches('/').into(), token: token.into() })
    }

    /// `path` follows /v1/exercises.
    pub fn send(&self, method: &str, path: &str, body: &[u8]) -> Result<Response<Body>> {
        self.send_with(method, path, body, "")
    }

    fn send_with(&self, method: &str, path: &str, body: &[u8], last_event: &str) -> Result<Response<Body>> {
        let since = Instant::now();
        loop {
            let request = Request::builder()
                .method(method)
                .uri(format!("{}/v1/exercises{path}", self.url))
                .header("authorization", format!("Bearer {}", self.token))
                .header("last-event-id", last_event);
            let sent =
                if method == "GET" { self.agent.run(request.body(())?) } else { self.agent.run(request.body(body)?) };
            let response = sent.with_context(|| format!("cannot reach {}", self.url))?;
            let status = response.status();
            if status.is_success() {
                return Ok(response);
            }
            let refusal = json(response).unwrap_or_default();
            let reason = refusal["error"].as_str().map_or(format!("{} answered {status}", self.url), String::from);
            match status {
                StatusCode::TOO_MANY_REQUESTS if refusal["quota"] == "rate" && since.elapsed() < PATIENCE => {
                    std::thread::sleep(RETRY);
                }
                StatusCode::UNAUTHORIZED => bail!(Refused(format!("{} does not accept WASMRTI_TOKEN", self.url))),
                status if status.is_server_error() => bail!(reason),
                _ => bail!(Refused(reason)),
            }
        }
    }

    /// Hands over each event of an exercise, across breaks in the connection, and returns the data of `end`.
    pub fn follow(&self, id: &str, mut take: impl FnMut(&str, &Value)) -> Result<Value> {
        let (mut last_event, mut heard) = (String::new(), Instant::now());
        loop {
            let response = self.send_with("GET", &format!("/{id}/events"), &[], &last_event);
            let broken = match response {
                Err(error) if error.is::<Refused>() => return Err(error),
                Err(error) => error,
                Ok(response) => {
                    let read = read_events(response, &mut last_event, &mut take);
                    heard = Instant::now();
                    match read {
                        Ok(end) => return Ok(end),
                        Err(error) if error.is::<serde_json::Error>() => return Err(error),
                        Err(error) => error,
                    }
                }
            };
            if heard.elapsed() > PATIENCE {
                return Err(broken.context(format!("lost touch with the exercise {id}, which the server keeps")));
            }
            std::thread::sleep(RETRY);
        }
    }
}

fn read_events(
    response: Response<Body>,
    last_event: &mut String,
    take: &mut impl FnMut(&str, &Value),
) -> Result<Value> {
    let mut stream = BufReader::new(response.into_body().into_reader());
    let (mut id, mut name) = (last_event.clone(), String::new());
    loop {
        let mut line = String::new();
        (&mut stream).take(LONGEST_ANSWER).read_line(&mut line)?;
        match line.strip_suffix('\n').ok_or_else(|| anyhow!("the events broke off"))?.split_once(": ") {
            Some(("id", value)) => id = value.into(),
            Some(("event", value)) => name = value.into(),
            Some(("data", value)) if name == "end" => return Ok(serde_json::from_str(value)?),
            Some(("data", value)) => {
                take(&name, &serde_json::from_str(value)?);
                last_event.clone_from(&id);
            }
            _ => {}
        }
    }
}
